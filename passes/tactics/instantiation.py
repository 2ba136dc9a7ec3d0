"""Instantiates a lemma or a definition at one call of a clause."""

from collections.abc import Mapping

from chcc.ir.linear import solutions
from chcc.ir.module import Call, Match
from chcc.ir.terms import Var
from chcc.passes.analysis.dataflow import in_flow_order
from chcc.passes.draft import Draft
from chcc.passes.kernel.steps import Occurrence


def instantiate(
    draft: Draft, name: str, anchor: Call, args: tuple[Var, ...], given: Mapping[Var, Var]
) -> Occurrence | None:
    """Add the rest of a statement's body to the draft, around the call that its `anchor` meets.

    The other calls must be total. `given` has values for the variables that nothing computes.
    """
    statement = draft.body.theory.statements[name]
    value, calls = {**dict(zip(anchor.args, args)), **given}, {anchor: args}

    def add(part: Call | Match) -> bool:
        if isinstance(part, Match):
            if part.subject not in value and all(field in value for field in part.fields):
                fields = tuple(value[field] for field in part.fields)
                value[part.subject] = draft.construct(part.subject.sort, part.constructor, fields)
            return part.subject in value
        inputs = [part.args[i] for i in draft.body.theory.total[part.predicate]]
        if any(variable not in value for variable in inputs):
            return False
        calls[part] = draft.call(part.predicate, tuple([value[variable] for variable in inputs]))
        value.update({v: result for v, result in zip(part.args, calls[part]) if v not in value})
        return True

    parts: list[Call | Match] = [*statement.matches, *statement.calls]
    if not in_flow_order((part for part in parts if part is not anchor), add):
        return None
    loose = [variable for variable in statement.variables if variable not in value]
    if len(chosen := solutions(statement.constraints, loose, value)) < len(loose):
        return None
    subjects = tuple(value[match.subject] for match in statement.matches)
    choices = tuple(chosen[variable] for variable in loose)
    return Occurrence(name, tuple(calls[call] for call in statement.calls), subjects, choices)

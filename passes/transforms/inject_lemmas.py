"""The `inject-lemmas` pass: use the goals of a slice as lemmas in its unfolded clauses.

    false :- partition(X, _, L, _), below(X, L, false).              % a goal
    n(...) :- partition(P, Xs, Ls, Bs), ...
    ==>  n(...) :- partition(P, Xs, Ls, Bs), below(P, Ls, true), ...

A goal that is not proved yet is used on a strictly smaller derivation, and stays in the output
as an obligation. One that fails on sample runs is not used.
"""

from collections.abc import Iterator
from dataclasses import replace

from chcc.ir.linear import solutions
from chcc.ir.module import Call, Clause, Match
from chcc.ir.terms import Var
from chcc.passes.abstraction.definitions import Abstraction, abstractions
from chcc.passes.abstraction.parameters import Parameters
from chcc.passes.abstraction.slicing import anchors, contracts
from chcc.passes.abstraction.stages import Stage
from chcc.passes.analysis.integer_types import IntegerTypes
from chcc.passes.draft import Draft
from chcc.passes.kernel.steps import Inject, Occurrence
from chcc.passes.tactics.evaluation import Evaluator
from chcc.passes.workspace import Workspace


def inject_lemmas(workspace: Workspace) -> None:
    types = IntegerTypes(workspace.theory)
    for abstraction in abstractions(workspace):
        if _sites(abstraction):
            inject_into_slice(abstraction, types, contracts(workspace, abstraction.slice))


def inject_into_slice(abstraction: Abstraction, types: IntegerTypes, lemmas: list[str]) -> None:
    workspace = abstraction.workspace
    for label in _sites(abstraction) if lemmas else ():
        draft = workspace.draft(label)
        parameters = Parameters(abstraction, types, draft)
        evaluator = Evaluator(draft, abstraction.catamorphisms)
        for name in lemmas:
            lemma = workspace.theory.statements[name]
            (anchor,) = anchors(abstraction.slice, lemma)
            for args in [args for called, args in draft.body.calls if called == anchor.predicate]:
                for occurrence in _occurrences(draft, name, anchor, args, parameters):
                    draft.apply(Inject(occurrence))
                    workspace.counters["lemmas injected"] += 1
        evaluator.finish()
        workspace.commit(label, draft)


def _sites(abstraction: Abstraction) -> list[int]:
    """The unfolded cases of the definitions. A goal is no place for its peers."""
    clauses = abstraction.workspace.kernel.open
    return [label for label in abstraction.at(Stage.UNFOLDED) if clauses[label].head]


def _occurrences(
    draft: Draft, name: str, anchor: Call, args: tuple[Var, ...], parameters: Parameters
) -> Iterator[Occurrence]:
    """Complete a lemma's call to its whole body, for each value of its free parameters."""
    body, lemma = draft.body, draft.body.theory.statements[name]
    known = dict(zip(anchor.args, args))
    for subject, constructor, fields in _outermost_first(lemma, known):
        shape = body.shapes.get(body.find(known[subject]))
        if shape is None or shape.constructor != constructor:
            return
        known.update({f: v for f, v in zip(fields, shape.fields) if f not in known})
    modes = body.theory.total
    observations = [call for call in lemma.calls if call is not anchor]
    computed = {a for c in observations for i, a in enumerate(c.args) if i not in modes[c[0]]}
    computed.update(match.subject for match in lemma.matches)
    placed = set(replace(lemma, constraints=()).variables)
    loose = [v for v in lemma.variables if v not in placed]
    free = [v for v in lemma.variables if v in placed and v not in known and v not in computed]
    if any(v.sort.kind == "data" for v in (*free, *loose)):
        return
    fixed = solutions(lemma.constraints, free, {})
    free = [variable for variable in free if variable not in fixed]
    known |= {v: draft.value(term, v.sort) for v, term in fixed.items()}
    for values in parameters.tuples([variable.sort for variable in free]):
        value = known | dict(zip(free, values))
        calls = {anchor: args}
        pending: list[Call | Match] = [*lemma.matches, *observations]
        while len(pending) > len(
            pending := [p for p in pending if not _add(draft, p, value, calls)]
        ):
            pass
        chosen = solutions(lemma.constraints, loose, value)
        if not pending and len(chosen) == len(loose):
            subjects = tuple(value[match.subject] for match in lemma.matches)
            choices = tuple(chosen[variable] for variable in loose)
            yield Occurrence(name, tuple(calls[call] for call in lemma.calls), subjects, choices)


def _outermost_first(lemma: Clause, known: dict[Var, Var]) -> Iterator[Match]:
    """The matches that take apart what is `known`, which grows on the way."""
    pending = list(lemma.matches)
    while ready := next((match for match in pending if match.subject in known), None):
        pending.remove(ready)
        yield ready


def _add(
    draft: Draft, part: Call | Match, value: dict[Var, Var], calls: dict[Call, tuple[Var, ...]]
) -> bool:
    """Add one of the lemma's constructions or catamorphisms, if its inputs are known."""
    if isinstance(part, Match):
        if part.subject not in value and all(field in value for field in part.fields):
            fields = tuple(value[field] for field in part.fields)
            value[part.subject] = draft.construct(part.subject.sort, part.constructor, fields)
            return True
        return part.subject in value
    inputs = [part.args[i] for i in draft.body.theory.total[part.predicate]]
    if any(variable not in value for variable in inputs):
        return False
    calls[part] = draft.call(part.predicate, tuple(value[variable] for variable in inputs))
    value.update({v: result for v, result in zip(part.args, calls[part]) if v not in value})
    return True

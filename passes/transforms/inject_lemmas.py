"""The `inject-lemmas` pass: use the goals of a slice as lemmas in its unfolded clauses.

    false :- partition(X, _, L, _), below(X, L, false).              % a goal
    n(...) :- partition(P, Xs, Ls, Bs), ...
    ==>  n(...) :- partition(P, Xs, Ls, Bs), below(P, Ls, true), ...

A goal that is not proved yet is used on a strictly smaller derivation, and stays in the output
as an obligation. One that fails on sample runs is not used.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from chcc.ir.linear import solutions
from chcc.ir.module import Call, Clause, Match
from chcc.ir.terms import Var
from chcc.passes.abstraction.definitions import Abstraction, abstractions
from chcc.passes.abstraction.parameters import Parameters
from chcc.passes.abstraction.slicing import anchors, contracts
from chcc.passes.abstraction.stages import Stage
from chcc.passes.draft import Draft
from chcc.passes.kernel.steps import Inject, Occurrence
from chcc.passes.manager import Pass
from chcc.passes.tactics.evaluation import Evaluator
from chcc.passes.tactics.goals import needs_slices
from chcc.passes.tactics.instantiation import instantiate
from chcc.passes.workspace import Workspace


def inject_lemmas(workspace: Workspace) -> None:
    for abstraction in abstractions(workspace):
        # A goal is no place for its peers.
        sites = [n for n in abstraction.at(Stage.UNFOLDED) if workspace.kernel.open[n].head]
        lemmas = _lemmas(abstraction) if sites else []
        for label in sites if lemmas else ():
            search = partial(_inject, abstraction, lemmas)
            rules = abstraction.rewrite(label, "inject-lemmas", search, lemmas).all_rules()
            workspace.counters["lemmas injected"] += sum(isinstance(r, Inject) for r in rules)


def _lemmas(abstraction: Abstraction) -> list[str]:
    """The slice's contracts. If a search has conjectured some of its goals, only those."""
    workspace = abstraction.workspace
    goals = tuple(name for name in abstraction.goals if name in workspace.conjectures)
    return contracts(workspace, replace(abstraction.slice, members=goals or abstraction.goals))


def _inject(abstraction: Abstraction, lemmas: list[str], draft: Draft) -> None:
    parameters = Parameters(abstraction, draft)
    for name in lemmas:
        (anchor,) = anchors(abstraction.slice, abstraction.workspace.theory.statements[name])
        for args in [args for called, args in draft.body.calls if called == anchor.predicate]:
            for occurrence in _occurrences(draft, name, anchor, args, parameters):
                draft.apply(Inject(occurrence))
    Evaluator(draft, abstraction.catamorphisms).finish()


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
        if occurrence := instantiate(draft, name, anchor, args, known | dict(zip(free, values))):
            yield occurrence


def _outermost_first(lemma: Clause, known: dict[Var, Var]) -> Iterator[Match]:
    """The matches that take apart what is `known`, which grows on the way."""
    pending = list(lemma.matches)
    while ready := next((match for match in pending if match.subject in known), None):
        pending.remove(ready)
        yield ready


PASS = Pass("inject-lemmas", "use goals as lemmas for one another", inject_lemmas, needs_slices)

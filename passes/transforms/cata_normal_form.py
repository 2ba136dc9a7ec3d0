"""The `cata-normal-form` pass: make partial catamorphisms total, shallow and free of case splits.

    all_gt(X, [], true) :- X >= 0.                   all_gt'(X, []) = X >= 0
    all_gt(X, [Y|_], false) :- X =< Y.        ==>    all_gt'(X, [Y|Ys]) = X > Y and all_gt'(X, Ys)
    all_gt(X, [Y|Ys], B) :- X > Y, all_gt(X, Ys, B). all_gt_defined(X, L) = ...

A lemma, proved by induction, links each function to its catamorphisms, which then take its
place in every clause. A function that cannot be read this way stays as it is.
"""

from collections.abc import Iterable, Mapping
from functools import partial

from chcc.ir.builder import BlockBuilder
from chcc.ir.module import Clause
from chcc.ir.sorts import BOOL
from chcc.ir.terms import FALSE, TRUE, App, Term, and_, eq, implies, not_, substitute
from chcc.passes.abstraction.decompose import decompose
from chcc.passes.abstraction.reading import Equations, Reader, Unreadable
from chcc.passes.analysis.calls import callee, callees
from chcc.passes.analysis.catamorphisms import (
    is_shallow,
    normal_catamorphisms,
    partial_catamorphisms,
    recognize,
)
from chcc.passes.analysis.formulas import atoms, simplify
from chcc.passes.draft import Draft
from chcc.passes.kernel.body import Atom, Body
from chcc.passes.kernel.steps import Deduce, Inject, Rejected, Replace, Revise, State, Weaken
from chcc.passes.manager import Pass
from chcc.passes.tactics.algebra import declare, flatten
from chcc.passes.tactics.certification import certify
from chcc.passes.tactics.evaluation import Evaluator
from chcc.passes.tactics.goals import needs_totality
from chcc.passes.tactics.instantiation import instantiate
from chcc.passes.tactics.simplification import tidy
from chcc.passes.workspace import Workspace

_TRIES = 200


def cata_normal_form(workspace: Workspace) -> None:
    reader = Reader(workspace)
    links: dict[str, str] = {}
    for group in partial_catamorphisms(workspace.theory):
        called = {c.predicate for n in group for r in workspace.theory.program[n] for c in r.calls}
        if not called.difference(group) <= reader.readings.keys():
            continue
        try:
            known = len(reader.algebras)
            _read(workspace, reader, group)
            if called.isdisjoint(links) and _adopt_names(workspace, reader, group, known):
                continue
            fork = workspace.fork()
            links = _link(fork, reader, group, links)
            workspace.adopt(fork)
        except (Unreadable, Rejected):
            for name in group:
                reader.readings.pop(name, None)
    if links:
        workspace.apply(Replace(tuple(links.values())))
        flags = {
            name
            for reading in reader.readings.values()
            if reading.results
            for name in callees(reading.defined)
        }
        _inline(workspace, links, flags)
        workspace.counters["observers rewritten"] += len(links)
    certify(
        workspace,
        (a.predicate for n, a in reader.algebras.items() if n in workspace.theory.program),
    )
    workspace.catamorphisms = set(recognize(workspace.theory))


def _read(workspace: Workspace, reader: Reader, group: list[str]) -> None:
    algebras = reader.read(group)
    for algebra in algebras:
        if algebra.sort == BOOL:
            algebra.map(lambda term: simplify(term, workspace.smt, _definedness(reader, term)))
    for algebra in algebras.copy() if len(group) == 1 else ():
        known = len(reader.algebras)
        if split := decompose(algebra, partial(reader.new, sort=BOOL)):
            algebras += list(reader.algebras.values())[known:]
            for other in reader.algebras.values():
                other.map(split)
            inputs, defined, results = reader.readings[group[0]]
            reader.readings[group[0]] = Equations(
                inputs, split(defined), tuple(map(split, results))
            )


def _definedness(reader: Reader, formula: Term) -> list[Term]:
    """A partial test that gives `true` is defined."""
    axioms = []
    for atom in filter(callee, atoms(formula)):
        for inputs, defined, results in reader.readings.values():
            if defined != TRUE and isinstance(atom, App) and callee(atom) in map(callee, results):
                axioms.append(implies(atom, substitute(defined, dict(zip(inputs, atom.args)))))
    return axioms


def _adopt_names(workspace: Workspace, reader: Reader, group: list[str], known: int) -> bool:
    """If the functions are in normal form already, make them their own catamorphisms.

    The first `known` algebras are older, and so do not call them.
    """
    readings = [reader.readings[name] for name in group]
    if not all(is_shallow(workspace.theory, name) for name in group) or not all(
        len(reading.results) == 1 and callee(reading.results[0]) for reading in readings
    ):
        return False
    users = list(reader.algebras.values())[known:]
    for name, reading in zip(group, readings):
        reader.rename(callee(reading.results[0]) or "", name, users)
    return True


def _link(
    workspace: Workspace, reader: Reader, group: list[str], links: Mapping[str, str]
) -> dict[str, str]:
    """Prove that each function agrees with its reading. Returns all the links, these included."""
    links = dict(links)
    labels: list[int] = []
    for name in group:
        _, defined, results = reader.readings[name]
        declare(workspace, reader.algebras, [n for t in (*results, defined) for n in callees(t)])
        links[name] = workspace.fresh_name(f"{name}_normal_form")
        labels += workspace.apply(State(links[name], _agreement(workspace, reader, name), (0,)))
    known = normal_catamorphisms(workspace.theory)
    for label in labels:
        draft = workspace.draft(label)
        for case in draft.unfold(next(iter(draft.body.calls))):
            for predicate, args in list(case.body.calls):
                if link := links.get(predicate):
                    anchor = workspace.theory.statements[link].calls[0]
                    if occurrence := instantiate(case, link, anchor, args, {}):
                        case.apply(Inject(occurrence))
            Evaluator(case, known).evaluate()
            case.apply(Deduce(FALSE))
        workspace.commit(label, draft)
    return links


def _agreement(workspace: Workspace, reader: Reader, name: str) -> Clause:
    inputs, defined, results = reader.readings[name]
    predicate, mode = workspace.theory.predicates[name], workspace.theory.functional[name]
    builder = BlockBuilder()
    head = workspace.theory.program[name][-1].head
    assert head
    args = [builder.variable(*variable) for variable in head.args]
    builder.call(predicate, args)
    outputs = (arg for i, arg in enumerate(args) if i not in mode)
    given = dict(zip(inputs, (args[i] for i in mode)))
    values = [(arg, substitute(result, given)) for arg, result in zip(outputs, results)]
    # A `true` result needs no word on definedness, and so no second catamorphism.
    answered = [arg for arg, _ in values if arg.sort == BOOL]
    claim = and_(
        implies(and_(*map(not_, answered)), substitute(defined, given)),
        *(eq(arg, value) for arg, value in values),
    )
    builder.require(not_(flatten(builder, reader.algebras, claim)))
    return builder.goal("")


def _inline(workspace: Workspace, wrappers: Iterable[str], flags: set[str]) -> None:
    """Unfold the replaced functions everywhere, and restate the goals in the new terms."""
    wrappers = set(wrappers)

    def expand(draft: Draft) -> Draft:
        while atom := next((a for a in draft.body.calls if a[0] in wrappers), None):
            if not draft.unfold(atom):
                break
        return draft

    for label in list(workspace.kernel.open):
        draft = expand(workspace.draft(label))
        _drop_flags(workspace, draft, flags)
        tidy(draft)
        workspace.commit(label, draft)
    theory = workspace.theory
    scripts = [
        (clause.label or 0, expand(Draft(Body(theory, clause))).script())
        for clauses in theory.program.values()
        for clause in clauses
        if any(call.predicate in wrappers for call in clause.calls)
    ]
    workspace.apply(Revise(tuple(scripts)))


def _drop_flags(workspace: Workspace, draft: Draft, flags: set[str]) -> None:
    """Most goals hold whether or not their functions are defined, and are simpler that way."""

    def drop(calls: tuple[Atom, ...]) -> bool:
        without = Draft(draft.body.copy())
        without.apply(Weaken(calls))
        tidy(without)
        refuted = workspace.sampler.falsify(without.body.clause(), _TRIES)
        return refuted is None and bool(draft.apply(Weaken(calls)))

    calls = tuple(atom for atom in draft.body.calls if atom[0] in flags and draft.cases is None)
    if calls and not drop(calls) and len(calls) > 1:
        for call in calls:
            drop((call,))


PASS = Pass(
    "cata-normal-form", "make catamorphisms total and shallow", cata_normal_form, needs_totality
)

"""Replays a refutation with an SMT query, where evaluation cannot.

A refutation may have gaps (`None`) for opaque sorts and arrays, and an operator such as division
may leave its result open. The query asks whether the refutation's clauses can be instantiated,
each call by an earlier head, whatever those open results are.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from chcc.ir import evaluate
from chcc.ir.arrays import ARRAY_OPS
from chcc.ir.datatypes import held_by
from chcc.ir.evaluate import Instance, Refutation, ReplayError, Value, has_sort
from chcc.ir.module import Call, Clause, Module
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.strings import is_literal
from chcc.ir.terms import (
    CONSTRUCT,
    CORE_OPS,
    OPAQUE,
    App,
    Lit,
    Term,
    Var,
    and_,
    eq,
    not_,
    or_,
    substitute,
    variables,
)
from chcc.ir.unknowns import concerning, interpreted, term_of
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.kernel.smt import Backend, Smt, SmtError, holds
from chcc.passes.kernel.steps import Rejected, Step

_EFFORT = 20_000_000
_FULLY_SPECIFIED = re.compile(
    r"[-+*<]|<=|to_real|to_int|is_int|concat|bv\w+|[0-9.]+|#[xb]\w+|\".*"
    r"|\(_ (bv[0-9]+|int2bv|extract|repeat|(zero|sign)_extend|rotate_(left|right)) .*"
)


def replay(
    module: Module, refutation: Refutation, backend: Backend = "z3", steps: Sequence[Step] = ()
) -> None:
    """Like `chcc.ir.evaluate.replay`, but also over opaque sorts, and `steps` prove the axioms."""
    _replay_derivation(module, refutation, backend)
    if module.axioms:
        _check_axioms(interpreted(module, refutation.tables), steps, backend)


def _check_axioms(claims: Module, steps: Sequence[Step], backend: Backend) -> None:
    kernel = Kernel(claims, backend)
    try:
        for step in steps:
            kernel.apply(step)
    except Rejected as error:
        raise ReplayError(f"the proof of the axioms fails: {error}") from None
    for goal in claims.goals:
        if not kernel.proved(goal.name):
            raise ReplayError(f"the axiom {goal.name} is not shown to hold")


def assumptions(module: Module, refutation: Refutation) -> tuple[str, ...]:
    """The axioms about other unknown functions. The goal is false if they can be met at all."""
    shown = concerning(module, refutation.tables)
    return tuple(a.name for a in module.axioms if not a.definitional and a not in shown)


def _replay_derivation(module: Module, refutation: Refutation, backend: Backend) -> None:
    known = all(0 <= instance.clause < len(module.clauses) for instance in refutation.instances)
    clauses = [module.clauses[instance.clause] for instance in refutation.instances if known]
    if not any(_needs_solver(module, *pair) for pair in zip(clauses, refutation.instances)):
        evaluate.replay(module, refutation)
        return
    evaluate.check_tables(module, refutation.tables)
    if clauses[-1].head or clauses[-1].goal != refutation.goal:
        raise ReplayError(f"the last step is not a clause of goal {refutation.goal}")
    pins = []
    for number, (clause, instance) in enumerate(zip(clauses, refutation.instances), 1):
        given = dict(zip(clause.variables, instance.values))
        exact = {v: x for v, x in given.items() if has_sort(module, x, v.sort)}
        partial = [v for v in given if v not in exact]
        if len(instance.values) != len(clause.variables) or not all(
            has_sort(module, given[v], v.sort, gaps=True) for v in partial
        ):
            raise ReplayError(f"step {number} does not give each variable a value of its sort")
        if any(map(_is_bounded, held_by((v.sort for v in partial), module.datatype))):
            raise ReplayError(f"step {number} has a value with both opaque and bounded fields")
        pins.append([(v, term_of(module, value, v.sort)) for v, value in exact.items()])
    if not derivable(module, refutation, pins, backend):
        raise ReplayError("no values of the opaque sorts are shown to complete the derivation")


def derivable(
    module: Module,
    refutation: Refutation,
    equations: Sequence[Sequence[tuple[Var, Term]]],
    backend: Backend = "z3",
) -> bool:
    """Whether the steps surely have instances, each of which meets its `equations`.

    The refutation's own values only tell which heads a call may come from.
    """

    @cache
    def is_plain(sort: Sort) -> bool:
        return all(s.kind not in ("opaque", "array") for s in held_by([sort], module.datatype))

    def outline(call: Call, values: Mapping[Var, Value]) -> tuple[str, tuple[Value, ...]]:
        return call.predicate, tuple(values[arg] for arg in call.args if is_plain(arg.sort))

    formulas: list[Term] = []
    heads: dict[tuple[str, tuple[Value, ...]], list[list[Var]]] = {}
    for number, (instance, pairs) in enumerate(zip(refutation.instances, equations, strict=True)):
        clause = module.clauses[instance.clause]
        values = dict(zip(clause.variables, instance.values))
        body = [*map(holds, clause.matches), *clause.constraints, *(eq(*pair) for pair in pairs)]
        own = {v: Var(f"{number}:{v.name}", v.sort) for v in variables(*clause.variables, *body)}
        formulas += [substitute(formula, own) for formula in body]
        for call in clause.calls:
            sources = heads.get(outline(call, values), ())
            args = [own[arg] for arg in call.args]
            formulas.append(or_(*(and_(*map(eq, args, source)) for source in sources)))
        if head := clause.head:
            heads.setdefault(outline(head, values), []).append([own[arg] for arg in head.args])
    derivation = and_(*formulas)
    smt = Smt(module.datatypes, backend, _EFFORT)
    try:
        if all(map(_is_specified, _applications([derivation]))):
            smt.add([derivation])
            return smt.check() == "sat"
        blocked, free = not_(derivation), variables(derivation)
        return smt.unsat([App("forall", (*free, blocked), BOOL) if free else blocked])
    except SmtError:
        return False


def _applications(terms: Sequence[Term]) -> Iterator[App]:
    pending = list(terms)
    while pending:
        if isinstance(term := pending.pop(), App):
            yield term
            pending += term.args


def _is_specified(term: App) -> bool:
    if term.op in ("div", "mod"):
        return isinstance(term.args[1], Lit) and term.args[1].value != 0
    if term.op.startswith(OPAQUE):
        return bool(_FULLY_SPECIFIED.fullmatch(term.op.removeprefix(OPAQUE)))
    return term.op in CORE_OPS or term.op in ARRAY_OPS or term.op.startswith(CONSTRUCT)


def _needs_solver(module: Module, clause: Clause, instance: Instance) -> bool:
    operators = (term for term in _applications(clause.constraints) if not is_literal(term))
    return (
        _has_gap(instance.values)
        or any(term.op.startswith(OPAQUE) for term in operators)
        or not evaluate.can_evaluate(module, clause)
    )


def _has_gap(values: tuple[Value, ...]) -> bool:
    seen, pending = set[int](), [values]
    for parts in pending:
        if None in parts:
            return True
        new = {id(part): part for part in parts if type(part) is tuple and id(part) not in seen}
        seen.update(new)
        pending += new.values()
    return False


def _is_bounded(sort: Sort) -> bool:
    return sort.low is not None or sort.high is not None

"""Gives integer arguments the sort of the naturals, where no derivation of a goal can tell."""

from collections.abc import Container, Iterable
from dataclasses import replace

from chcc.ir.module import Call, Clause, Module
from chcc.ir.names import NameSupply
from chcc.ir.sorts import INT, NAT
from chcc.ir.terms import Var, and_, conjuncts, eq, not_, substitute, within
from chcc.passes.kernel.smt import Smt, holds
from chcc.passes.kernel.steps import Narrow, Rejected

Position = tuple[str, int]


def narrow(module: Module, step: Narrow, smt: Smt) -> Module:
    """By induction up a derivation for results, and down from its goal for the others."""
    positions = set(step.positions)
    integers = {(p.name, i) for p in module.predicates for i, s in enumerate(p.sorts) if s == INT}
    if not positions <= integers:
        name, position = min(positions - integers)
        raise Rejected(f"{name} has no unbounded integer argument {position}")
    if any(module.predicate[name].unknown for name, _ in positions):
        raise Rejected("an unknown function cannot be narrowed")
    for clause in module.clauses:
        if not stays_natural(clause, positions, step.results, smt):
            raise Rejected(f"clause {clause.label} may make a narrowed argument negative")
    predicates = tuple(
        replace(
            p, sorts=tuple(NAT if (p.name, i) in positions else s for i, s in enumerate(p.sorts))
        )
        for p in module.predicates
    )
    clauses = tuple(_narrowed(clause, positions) for clause in module.clauses)
    axioms = tuple(replace(a, clause=_narrowed(a.clause, positions)) for a in module.axioms)
    return replace(module, predicates=predicates, clauses=clauses, axioms=axioms)


def stays_natural(clause: Clause, positions: Container[Position], results: bool, smt: Smt) -> bool:
    head, calls = _at(_head(clause), positions), _at(clause.calls, positions)
    given, claimed = (calls, head) if results else (head, calls)
    known = [*map(holds, clause.matches), *clause.constraints, *(within(v, NAT) for v in given)]
    return not claimed or smt.unsat([*known, not_(and_(*(within(v, NAT) for v in claimed)))])


def _head(clause: Clause) -> list[Call]:
    return [clause.head] if clause.head else []


def _at(atoms: Iterable[Call], positions: Container[Position], among: bool = True) -> list[Var]:
    args = ((atom.predicate, i, arg) for atom in atoms for i, arg in enumerate(atom.args))
    return [arg for name, i, arg in args if ((name, i) in positions) == among]


def _narrowed(clause: Clause, positions: Container[Position]) -> Clause:
    """A variable that must also stay an integer gets a natural twin."""
    atoms = [*_head(clause), *clause.calls]
    kept = {*_at(atoms, positions, among=False), *(v for m in clause.matches for v in m.fields)}
    names = NameSupply(tuple(variable.name for variable in clause.variables))
    natural = {
        v: Var(names.fresh(v.name) if v in kept else v.name, NAT)
        for v in dict.fromkeys(_at(atoms, positions))
    }

    def atom(call: Call) -> Call:
        args = (natural[v] if (call[0], i) in positions else v for i, v in enumerate(call.args))
        return Call(call.predicate, tuple(args))

    constraints = [substitute(constraint, natural) for constraint in clause.constraints]
    constraints += (eq(v, twin) for v, twin in natural.items() if v in kept)
    return replace(
        clause,
        head=clause.head and atom(clause.head),
        calls=tuple(map(atom, clause.calls)),
        constraints=conjuncts(and_(*constraints)),
    )

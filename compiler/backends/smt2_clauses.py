"""Writes datatypes and clauses in SMT-LIB, for both of the formats that are built on it."""

from collections.abc import Iterator, Sequence

from chcc.backends.smt2_symbols import Symbols
from chcc.ir.callgraph import components
from chcc.ir.datatypes import field_graph
from chcc.ir.module import Call, Clause, Module
from chcc.ir.terms import conjuncts, within
from chcc.notation.smtlib import applied as applied  # noqa: PLC0414
from chcc.notation.smtlib import conjunction, term_text


def comments(lines: Sequence[str]) -> list[str]:
    """No line break in a text can end its comment."""
    return [f"; {part}".rstrip() for line in lines for part in line.splitlines() or [""]]


def datatype_declarations(module: Module, symbols: Symbols) -> Iterator[str]:
    """One command for each group of mutually recursive datatypes, after those that it uses."""
    for group in components(field_graph(module.datatypes)):
        bodies = []
        for sort in group:
            cases = []
            for name, fields in module.datatype[sort].constructors:
                pairs = zip(symbols.selectors[sort, name], fields)
                selectors = "".join(f" ({s} {symbols.sort(field.sort)})" for s, field in pairs)
                cases.append(f"({symbols.constructors[sort, name]}{selectors})")
            bodies.append(f"({' '.join(cases)})")
        names = " ".join(f"({symbols.datatypes[sort]} 0)" for sort in group)
        yield f"(declare-datatypes ({names}) ({' '.join(bodies)}))"


def signatures(module: Module, symbols: Symbols) -> Iterator[str]:
    """Each predicate as `name (sorts)`."""
    for predicate in module.predicates:
        sorts = " ".join(map(symbols.sort, predicate.sorts))
        yield f"{symbols.predicates[predicate.name]} ({sorts})"


def clause_commands(
    clauses: Sequence[Clause], symbols: Symbols, command: str, failure: str
) -> Iterator[str]:
    """Each clause as `(command formula)`. The clauses of goals get the head `failure`."""
    for clause in clauses:
        if clause.head is None:
            yield from comments([f"goal {clause.goal}"])
        yield f"({command} {_formula(clause, symbols, failure)})"


def _formula(clause: Clause, symbols: Symbols, failure: str) -> str:
    names = symbols.variables(clause.variables)

    def atom(call: Call) -> str:
        return applied(symbols.predicates[call.predicate], [names[arg] for arg in call.args])

    body = [atom(call) for call in clause.calls]
    for subject, constructor, fields in clause.matches:
        symbol = symbols.constructors[subject.sort, constructor]
        body.append(f"(= {names[subject]} {applied(symbol, [names[v] for v in fields])})")
    bounds = [bound for v in names for bound in conjuncts(within(v, v.sort))]
    body += [term_text(term, names, symbols.sort) for term in (*bounds, *clause.constraints)]
    binders = " ".join(f"({name} {symbols.sort(v.sort)})" for v, name in names.items())
    head = atom(clause.head) if clause.head else failure
    return f"(forall ({binders or f'({symbols.unused} Bool)'})\n  (=> {conjunction(body)}\n      {head}))"

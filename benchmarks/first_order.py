"""Rewrites a TIP problem as plain SMT-LIB 2.6, for solvers that read no more.

Polymorphic functions and datatypes get one copy for each instance. Each `lambda` becomes a
function into a declared sort, with an axiom for applying it, as in TIP's own translation.
"""

from collections.abc import Iterator

from chcc.frontends.smtlib.conjectures.script import ConjectureScript
from chcc.frontends.smtlib.conjectures.theory import Function, Theory
from chcc.frontends.smtlib.expressions import FUNCTION, LITERAL, VARIABLE, Expr
from chcc.frontends.smtlib.reader import read
from chcc.ir.sorts import Sort, theory_name
from chcc.ir.terms import CONSTRUCT, QUANTIFIERS, SELECT, TEST, lit
from chcc.notation.smtlib import applied, term_text


def first_order(text: str, file: str) -> str:
    script = ConjectureScript()
    assertions, conjectures = script.claims(read(text, file))
    theory = script.theory
    writer = _Writer(theory)
    formulas = [writer.term(formula.term) for formula in (*theory.lambdas, *assertions)]
    if conjectures:
        formulas.append(f"(not (and true {' '.join(writer.term(c.term) for c in conjectures)}))")
    commands = [*writer.sorts(), *writer.functions(), *(f"(assert {each})" for each in formulas)]
    return "\n".join(["(set-logic ALL)", *commands, "(check-sat)"])


class _Writer:
    """Every name is generated."""

    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._names: dict[object, str] = {}

    def sorts(self) -> Iterator[str]:
        heads, bodies = [], []
        for sort, constructors in self._theory.signature.datatypes.values():
            if self._theory.is_abstract(sort):
                yield f"(declare-sort {self._sort(sort)} 0)"
                continue
            cases = []
            for name, fields in constructors:
                selectors = (
                    f" ({self._name(sort, f'{SELECT}{n}:{name}')} {self._sort(field.sort)})"
                    for n, field in enumerate(fields)
                )
                cases.append(f"({self._name(sort, name)}{''.join(selectors)})")
            heads.append(f"({self._sort(sort)} 0)")
            bodies.append(f"({' '.join(cases)})")
        if heads:
            yield f"(declare-datatypes ({' '.join(heads)}) ({' '.join(bodies)}))"

    def functions(self) -> Iterator[str]:
        defined: dict[Function, Expr] = {}
        for function in self._theory.functions.values():
            if function.body:
                defined[function] = function.body
            else:
                domain = " ".join(map(self._sort, function.domain))
                yield f"(declare-fun {self._name(function.op)} ({domain}) {self._sort(function.sort)})"
        heads = (
            f"({self._name(f.op)} {self._binders(f.parameters)} {self._sort(f.sort)})"
            for f in defined
        )
        if defined:
            yield f"(define-funs-rec ({' '.join(heads)}) ({' '.join(map(self.term, defined.values()))}))"

    def term(self, node: Expr) -> str:
        op = node.op
        if op == VARIABLE:
            return self._name(node)
        if op == LITERAL:
            return term_text(lit(node.value), {})
        if op in QUANTIFIERS:
            return f"({op} {self._binders(node.args[:-1])} {self.term(node.args[-1])})"
        if op.startswith(CONSTRUCT):
            op = self._name(node.sort, op.removeprefix(CONSTRUCT))
        elif op.startswith(TEST):
            op = f"(_ is {self._name(node.args[0].sort, op.removeprefix(TEST))})"
        elif op.startswith(SELECT):
            op = self._name(node.args[0].sort, op)
        elif op.startswith(FUNCTION):
            op = self._name(op)
        return applied(op, list(map(self.term, node.args)))

    def _binders(self, variables: tuple[Expr, ...]) -> str:
        return f"({' '.join(f'({self._name(v)} {self._sort(v.sort)})' for v in variables)})"

    def _sort(self, sort: Sort) -> str:
        return self._name(sort) if sort.kind == "data" else theory_name(sort)

    def _name(self, *key: object) -> str:
        return self._names.setdefault(key, f"n{len(self._names)}")

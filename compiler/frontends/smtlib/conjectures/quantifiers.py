"""Removes quantifiers from the bodies of clauses and of functions.

One that asks for some value leaves a free variable. Any other becomes a test at one value, which
a Skolem function picks so that the test fails there if it fails anywhere:

    (forall (x) (p x y))   ==>   (p (w y) y),   with the axiom   (p (w y) y) => (p x y)
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from chcc.frontends.smtlib.conjectures.theory import Function, Theory
from chcc.frontends.smtlib.expressions import Expr, free_variables, literal, postorder
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import QUANTIFIERS


class Witness(NamedTuple):
    """A Skolem function, and what its axiom denies: that the test passes there, yet `fails`."""

    function: Function
    passes: Expr
    fails: tuple[Expr, Expr]  # spelled out, which is easier to match, and as a call


def opened(theory: Theory, formula: Expr) -> Expr:
    """The formula with free variables for the quantifiers that ask for some value."""
    signs = {formula: {True}}
    nodes = [node for node in postorder([formula]) if node.logical]
    for node in reversed(nodes):
        for position, arg in enumerate(node.args):
            signs.setdefault(arg, set()).update(_signs(node, position, signs[node]))
    done: dict[Expr, Expr] = {}
    for node in nodes:
        args = [done.get(arg, arg) for arg in node.args]
        is_open = node.op in QUANTIFIERS and signs[node] == {node.op == "exists"}
        done[node] = args[-1] if is_open else theory.node(node.op, args, node.sort, node.form)
    return done.get(formula, formula)


def _signs(node: Expr, position: int, signs: set[bool]) -> set[bool]:
    """Whether an argument helps the whole formula by being true, by being false, or either."""
    if node.op == "not" or (node.op == "=>" and position < len(node.args) - 1):
        return {not sign for sign in signs}
    is_open = node.op in QUANTIFIERS and signs == {node.op == "exists"}
    is_branch = node.op == "ite" and position > 0
    return signs if is_open or is_branch or node.op in ("and", "or", "=>") else {True, False}


def bound_sorts(roots: Iterable[Expr]) -> list[Sort]:
    return [v.sort for node in postorder(roots) if node.op in QUANTIFIERS for v in node.args[:-1]]


class Skolemizer:
    def __init__(self, theory: Theory) -> None:
        self.witnesses: list[Witness] = []
        self._theory = theory

    def term(self, root: Expr) -> Expr:
        return self._theory.mapped(root, self._node) if root.logical else root

    def _node(self, node: Expr) -> Expr:
        if node.op not in QUANTIFIERS:
            return node
        *bound, body = node.args
        sign = self._theory.negation if node.op == "exists" else lambda formula: formula
        body = sign(body)
        for each in reversed(bound):
            body = self._for_all(each, body)
        return sign(body)

    def _for_all(self, bound: Expr, body: Expr) -> Expr:
        theory, form = self._theory, bound.form
        outer = [each for each in free_variables(body)[body] if each is not bound]
        test = theory.function("holds", [bound, *outer], BOOL, form)
        test.body = body
        witness = theory.function("witness", outer, bound.sort, form)
        always = theory.call(test, [theory.call(witness, outer, form), *outer], form)
        fails = theory.negation(body), theory.negation(theory.call(test, test.parameters, form))
        self.witnesses.append(Witness(witness, always, fails))
        return always


class Domains:
    """Confines variables to the values that abstract sorts really have.

    Such a sort may be finite, so an axiom can be true of it and false of all its numbers.
    """

    def __init__(self, theory: Theory, sorts: Sequence[Sort]) -> None:
        self._theory = theory
        self._sorts = sorts
        self.tests: dict[Sort, Function] = {}

    def holds(self, value: Expr) -> Expr:
        """That all the abstract parts of a value are real."""
        theory, sort, form = self._theory, value.sort, value.form
        if set(theory.abstract_parts([sort])).isdisjoint(self._sorts):
            return literal(True, form)
        if sort not in self.tests:
            test = self.tests[sort] = theory.function(f"is-{sort.name}", [sort], BOOL, form)
            test.body = None if sort in self._sorts else self._by_parts(test.parameters[0])
        return theory.call(self.tests[sort], [value], form)

    def confined(self, root: Expr) -> Expr:
        """The term with its quantifiers confined."""

        def confine(node: Expr) -> Expr:
            if node.op not in QUANTIFIERS:
                return node
            *bound, body = node.args
            real = theory.conjunction(list(map(self.holds, bound)), node.form)
            body = theory.node(
                "=>" if node.op == "forall" else "and", [real, body], BOOL, node.form
            )
            return theory.node(node.op, [*bound, body], BOOL, node.form)

        theory = self._theory
        return theory.mapped(root, confine) if self._sorts and root.logical else root

    def _by_parts(self, value: Expr) -> Expr:
        theory, result = self._theory, literal(True, value.form)
        for name, _ in theory.signature.datatypes[value.sort].constructors:
            parts = theory.conjunction(
                list(map(self.holds, theory.fields(name, value))), value.form
            )
            result = theory.node("ite", [theory.test(name, value), parts, result], BOOL, value.form)
        return result

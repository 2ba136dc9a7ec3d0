"""Splits an assertion into Horn rules.

    (=> (and (or (p x) (q x)) c) (r x))   ==>   r(x) :- p(x), c.   r(x) :- q(x), c.

A rule is a disjunct of the assertion's negation: its head is the one predicate negated there.
Disjunctions are multiplied out while that stays small, and get a predicate of their own beyond.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from chcc.frontends.smtlib.expressions import PREDICATE, Expr, Recursion, free_variables, run
from chcc.frontends.smtlib.reader import Form
from chcc.ir.diagnostics import CompileError
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import QUANTIFIERS

MAX_DISTRIBUTED = 16
MAX_RULES = 50_000

Signed: TypeAlias = tuple[Expr, bool]


class Rule(NamedTuple):
    """The body holds predicate atoms, and formulas with no predicate or quantifier."""

    head: Expr | None
    body: tuple[Expr, ...]


class Clausifier:
    """Works on one assertion. `declare` makes a new predicate, and returns its name."""

    def __init__(self, command: Form, declare: Callable[[tuple[Sort, ...]], str]) -> None:
        self._command = command
        self._declare = declare
        self._disjuncts: dict[Signed, list[Rule]] = {}
        self._abbreviations: dict[Signed, list[Rule]] = {}
        self._definitions: list[Rule] = []

    def rules(self, assertion: Expr) -> list[Rule]:
        found: list[Rule] = []
        for parts in self._implications(assertion):
            found += run(self._product(_operands(parts, conjunctive=True)))
            self._check_count(len(found))
        return found + self._definitions

    def _implications(self, assertion: Expr) -> Iterator[list[Signed]]:
        """The premises and the negated conclusion, for each conjunct of the conclusion."""
        pending: list[tuple[tuple[Expr, ...], Expr]] = [((), assertion)]
        seen = set()
        while pending:
            premises, node = pending.pop()
            more: list[Expr] = []
            while node.op in ("forall", "=>"):
                more += node.args[:-1] if node.op == "=>" else ()
                node = node.args[-1]
            premises += tuple(more)
            if (premises, node) not in seen:
                seen.add((premises, node))
                self._check_count(len(seen))
                if node.op == "and":
                    pending += [(premises, arg) for arg in reversed(node.args)]
                else:
                    yield [*((premise, True) for premise in premises), (node, False)]

    def _expand(self, signed: Signed) -> Recursion[list[Rule]]:
        """The disjuncts of a formula that is no conjunction."""
        if signed not in self._disjuncts:
            node, positive = signed
            found: list[Rule] = []
            if _is_leaf(node):
                found = [_leaf(node, positive)]
            elif node.op in ("ite", "=") and node.args[1].sort == BOOL:
                for truth in (True, False):
                    if node.op == "ite":
                        branch = node.args[1 if truth else 2], positive
                    else:
                        branch = node.args[1], positive == truth
                    parts = _operands([(node.args[0], truth), branch], conjunctive=True)
                    found += yield self._product(parts)
            elif node.op in ("and", "or", "=>"):
                for part in _operands([signed], conjunctive=False):
                    found += yield self._product(_operands([part], conjunctive=True))
            else:
                raise misplaced(node)
            self._disjuncts[signed] = list(dict.fromkeys(found))
        return self._disjuncts[signed]

    def _product(self, parts: list[Signed]) -> Recursion[list[Rule]]:
        rules: list[tuple[Expr | None, list[Expr]]] = [(None, [])]
        for part in parts:
            options = [_leaf(*part)] if _is_leaf(part[0]) else (yield self._expand(part))
            if len(options) > 1 and len(options) * len(rules) > MAX_DISTRIBUTED:
                options = self._abbreviate(part, options)
            self._check_count(len(options) * len(rules))
            combined = []
            for head, body in rules:
                for option in options:
                    if head and option.head and head is not option.head:
                        raise _two_heads(head, option.head)
                    joined = body if len(options) == 1 else body.copy()
                    joined += option.body
                    combined.append((head or option.head, joined))
            rules = combined
        return [Rule(head, tuple(dict.fromkeys(body))) for head, body in rules]

    def _abbreviate(self, part: Signed, options: list[Rule]) -> list[Rule]:
        """Replace the disjuncts that have no head by one atom of a new predicate."""
        bodies = [option.body for option in options if option.head is None]
        if len(bodies) < 2:
            return options
        if part not in self._abbreviations:
            variables = free_variables(part[0])
            name = self._declare(tuple(variable.sort for variable in variables))
            atom = Expr(PREDICATE + name, variables, BOOL, part[0].form)
            self._definitions += [Rule(atom, body) for body in bodies]
            self._abbreviations[part] = [Rule(None, (atom,)), *(o for o in options if o.head)]
        return self._abbreviations[part]

    def _check_count(self, count: int) -> None:
        if count > MAX_RULES:
            raise self._command.error("limit", f"this expands to more than {MAX_RULES:,} clauses")


def _is_leaf(node: Expr) -> bool:
    return not node.logical or node.op.startswith(PREDICATE)


def _leaf(node: Expr, positive: bool) -> Rule:
    if node.logical and any(arg.logical for arg in node.args):
        raise misplaced(next(arg for arg in node.args if arg.logical))
    if positive:
        return Rule(None, (node,))
    return Rule(node, ()) if node.logical else Rule(None, (Expr("not", (node,), BOOL, node.form),))


def _operands(parts: list[Signed], conjunctive: bool) -> list[Signed]:
    """Flatten nested conjunctions, or disjunctions, looking through `not` and `exists`."""
    found = []
    seen = set()
    pending = parts[::-1]
    while pending:
        node, positive = signed = pending.pop()
        if signed in seen:
            continue
        seen.add(signed)
        if not node.logical and not conjunctive:
            found.append(signed)
        elif node.op == "not":
            pending.append((node.args[0], not positive))
        elif node.op in QUANTIFIERS:
            if (node.op == "exists") != positive:
                message = "a Horn clause has no `forall` in its body and no `exists` in its head"
                raise node.form.error("not-horn", message)
            pending.append((node.args[-1], positive))
        elif node.op in ("and", "or", "=>") and (
            len(node.args) == 1 or ((node.op == "and") == positive) == conjunctive
        ):
            pending.append((node.args[-1], positive))
            pending += [(arg, positive != (node.op == "=>")) for arg in node.args[-2::-1]]
        else:
            found.append(signed)
    return found


def misplaced(node: Expr) -> CompileError:
    """The error for a predicate or a quantifier at or below `node`, where a value is wanted."""
    while not node.op.startswith(PREDICATE) and node.op not in QUANTIFIERS:
        node = next(arg for arg in node.args if arg.logical)
    what = node.op.removeprefix(PREDICATE)
    return node.form.error("not-horn", f"a Horn clause cannot use `{what}` inside a term")


def _two_heads(first: Expr, second: Expr) -> CompileError:
    one, other = (atom.op.removeprefix(PREDICATE) for atom in (first, second))
    message = f"not a Horn clause: both `{one}` and `{other}` are heads, or negated in the body"
    return second.form.error("not-horn", message)

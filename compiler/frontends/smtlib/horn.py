"""Splits an assertion into Horn rules.

    (=> (and (or (p x) (q x)) c) (r x))   ==>   r(x) :- p(x), c.   r(x) :- q(x), c.

A rule is a disjunct of the assertion's negation: its head is the one predicate negated there.
Disjunctions are multiplied out while that stays small, and get a predicate of their own beyond.
So do large formulas that are used more than once.
"""

from collections import Counter
from collections.abc import Callable, Container, Generator, Iterator
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from chcc.frontends.smtlib.expressions import PREDICATE, Expr, free_variables, run
from chcc.frontends.smtlib.reader import Form
from chcc.ir.diagnostics import CompileError
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import QUANTIFIERS

MAX_DISTRIBUTED = 16
MAX_RULES = 50_000
_MAX_COPIED = 30  # connectives

Signed: TypeAlias = tuple[Expr, bool]


class Rule(NamedTuple):
    """The body holds predicate atoms, and formulas with no predicate or quantifier."""

    head: Expr | None
    body: tuple[Expr, ...]


class Clausifier:
    """Works on one assertion. `declare` makes a new predicate, and returns its name."""

    def __init__(
        self, assertion: Expr, command: Form, declare: Callable[[tuple[Sort, ...]], str]
    ) -> None:
        self._assertion = assertion
        self._command = command
        self._declare = declare
        self._disjuncts: dict[Signed, list[Rule]] = {}
        self._abbreviations: dict[Signed, list[Rule]] = {}
        self._definitions: list[Rule] = []
        self._shared: Container[Expr] = ()  # only an assertion with a disjunction copies anything

    def rules(self) -> list[Rule]:
        found: list[Rule] = []
        for parts in self._implications():
            operands = _operands(parts, conjunctive=True)
            if not all(_is_leaf(node) for node, _ in operands):
                self._shared = self._large_and_shared
                operands = _operands(parts, conjunctive=True, whole=self._shared)
            found += run(self._product(operands))
            self._check_count(len(found))
        return found + self._definitions

    def _implications(self) -> Iterator[list[Signed]]:
        """The premises and the negated conclusion, for each conjunct of the conclusion."""
        pending: list[tuple[tuple[Expr, ...], Expr]] = [((), self._assertion)]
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

    @cached_property
    def _free(self) -> dict[Expr, tuple[Expr, ...]]:
        return free_variables(self._assertion)

    @cached_property
    def _large_and_shared(self) -> set[Expr]:
        uses = Counter(arg for node in self._free for arg in node.args)
        sizes: dict[Expr, int] = {}
        found = set()
        for node in self._free:  # arguments come first
            if not _is_leaf(node):
                sizes[node] = 1 + sum(sizes.get(arg, 0) for arg in node.args)
                if sizes[node] > _MAX_COPIED and uses[node] > 1 and node.op in ("and", "or", "=>"):
                    found.add(node)
                    sizes[node] = 1
        return found

    def _expand(self, signed: Signed) -> Generator[Any, Any, list[Rule]]:
        """The disjuncts of a formula."""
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
                    parts = _operands([(node.args[0], truth), branch], True, self._shared)
                    found += yield self._product(parts)
            elif node.op in ("and", "or", "=>"):
                args = _signed_arguments(node, positive)
                if (node.op == "and") == positive:
                    groups = [args]
                else:
                    groups = [[part] for part in _operands(args, False, self._shared)]
                for group in groups:
                    found += yield self._product(_operands(group, True, self._shared))
            else:
                raise misplaced(node)
            self._disjuncts[signed] = list(dict.fromkeys(found))
        return self._disjuncts[signed]

    def _product(self, parts: list[Signed]) -> Generator[Any, Any, list[Rule]]:
        rules: list[tuple[Expr | None, list[Expr]]] = [(None, [])]
        for part in parts:
            options = [_leaf(*part)] if _is_leaf(part[0]) else (yield self._expand(part))
            multiplies = len(options) > 1 and len(options) * len(rules) > MAX_DISTRIBUTED
            if multiplies or part[0] in self._shared:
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
        if len(bodies) < (1 if part[0] in self._shared else 2):
            return options
        if part not in self._abbreviations:
            variables = self._free[part[0]]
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


def _operands(parts: list[Signed], conjunctive: bool, whole: Container[Expr] = ()) -> list[Signed]:
    """Flatten nested conjunctions, or disjunctions, looking through `not` and `exists`."""
    found = []
    seen = set()
    pending = parts[::-1]
    while pending:
        node, positive = signed = pending.pop()
        if signed in seen:
            continue
        seen.add(signed)
        if node in whole or not (node.logical or conjunctive):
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
            pending += _signed_arguments(node, positive)[::-1]
        else:
            found.append(signed)
    return found


def _signed_arguments(node: Expr, positive: bool) -> list[Signed]:
    earlier = [(arg, positive != (node.op == "=>")) for arg in node.args[:-1]]
    return [*earlier, (node.args[-1], positive)]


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

"""Turns terms with no quantifier into clauses. A function is its graph, with the result last."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from chcc.frontends.smtlib.blocks import Block
from chcc.frontends.smtlib.conjectures.theory import Function, Theory
from chcc.frontends.smtlib.expressions import PREDICATE, Expr, postorder
from chcc.frontends.smtlib.flatten import flatten
from chcc.frontends.smtlib.horn import Rule
from chcc.frontends.smtlib.reader import Form
from chcc.frontends.smtlib.termination import terminates
from chcc.ir.callgraph import components
from chcc.ir.module import Call, Clause, Predicate
from chcc.ir.sorts import BOOL, Datatype, Sort
from chcc.ir.terms import SELECT, App, Var


class Definitions(NamedTuple):
    """Groups of recursive functions, whose termination is looked into only if it comes to matter."""

    groups: list[list[str]]
    clauses: list[Clause]
    datatypes: Mapping[Sort, Datatype]

    def doubtful(self) -> list[str]:
        """A member of each group that is not shown to terminate."""
        return [g[0] for g in self.groups if not terminates(g, self.clauses, self.datatypes)]


class Clauses:
    """What SMT-LIB leaves open, such as `(head nil)` or a division by zero, is an unknown function."""

    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._unspecified: dict[tuple[str, Sort], Function] = {}

    def definitions(self, functions: Sequence[Function]) -> Definitions:
        """Their clauses, each call only on the paths that reach it."""
        theory = self._theory
        graph = {f.name: theory.callees([f.body]) for f in functions if f.body}
        recursive = [group for group in components(graph) if set(group) & set(graph[group[0]])]
        used = theory.reached(
            filter(None, (theory.functions[group[0]].body for group in recursive))
        )
        clauses = [
            clause for function in used if function.body for clause in self._graph(function, True)
        ]
        return Definitions(recursive, clauses, dict(theory.signature.datatypes))

    def checked(self, functions: Sequence[Function]) -> tuple[list[Clause], list[str]]:
        """Their clauses, and a member of each recursive group that is not shown to terminate."""
        theory, clauses, doubtful = self._theory, list[Clause](), []
        graph = {f.name: theory.callees([f.body]) for f in functions if f.body}
        for group in components(graph):
            members = [theory.functions[name] for name in group]
            is_recursive = not set(group).isdisjoint(graph[group[0]])
            # Calls on both sides of a condition save cases, unless the condition is what ends them.
            for lazy in (False, True) if self._is_structural(members) else (True,):
                own = [clause for member in members for clause in self._graph(member, lazy)]
                datatypes = theory.signature.datatypes
                if ends := not is_recursive or terminates(group, clauses + own, datatypes):
                    break
            clauses += own
            doubtful += [] if ends else group[:1]
        return clauses, doubtful

    def _is_structural(self, group: Sequence[Function]) -> bool:
        """Whether each recursive call passes a part of some data."""
        nodes = postorder(filter(None, (member.body for member in group)))
        calls = (node for node in nodes if self._theory.callee(node) in group)
        return all(
            any(a.op.startswith(SELECT) and a.sort.kind == "data" for a in call.args)
            for call in calls
        )

    def cases(self, formula: Expr) -> list[Block]:
        """The cases in which a formula holds."""
        return self._blocks(Rule(None, tuple(self._conjuncts(formula))), formula.form, lazy=False)

    def _graph(self, function: Function, lazy: bool) -> list[Clause]:
        assert function.body
        args = (*function.parameters, function.body)
        head = Expr(PREDICATE + function.name, args, BOOL, function.form)
        blocks = self._blocks(Rule(head, ()), function.form, lazy)
        return [block.clause(None, function.form.span()) for block in blocks]

    def _conjuncts(self, formula: Expr) -> Iterable[Expr]:
        found: set[tuple[Expr, bool]] = set()
        pending, negation = [(formula, True)], self._theory.negation
        while pending:
            node, positive = signed = pending.pop()
            if signed in found:
                continue
            found.add(signed)
            if node.op == "not":
                pending.append((node.args[0], not positive))
            elif node.op in ("and", "or", "=>") and (node.op == "and") == positive:
                pending.append((node.args[-1], positive))
                pending += ((arg, positive or node.op == "=>") for arg in node.args[-2::-1])
            else:
                yield node if positive else negation(node)

    def _blocks(self, rule: Rule, form: Form, lazy: bool) -> list[Block]:
        blocks = flatten(rule, self._theory.signature.datatypes, lazy, exhaustive=True)
        for block in blocks:
            for result, term in block.unspecified:
                assert isinstance(term, App)
                block.body.calls.append(self._open_value(block, term, result, form))
            block.unspecified = []
        return blocks

    def _open_value(self, block: Block, term: App, result: Var, form: Form) -> Call:
        subject, theory = term.args[0], self._theory
        sort = subject.sort
        if (term.op, sort) not in self._unspecified:
            symbol = f"{term.op}0"
            if term.op.startswith(SELECT):
                _, position, name = term.op.split(":", 2)
                symbol = (
                    theory.signature.datatypes[sort].constructor(name).fields[int(position)].name
                )
            function = theory.function(symbol, [sort], term.sort, form, hint=f"{symbol}?")
            self._unspecified[term.op, sort] = function
        return Call(self._unspecified[term.op, sort].name, (block.body.name(subject, sort), result))


def predicate_of(function: Function) -> Predicate:
    inputs, sorts = tuple(range(len(function.domain))), (*function.domain, function.sort)
    return Predicate(function.name, sorts, function.form.span(), inputs, unknown=not function.body)

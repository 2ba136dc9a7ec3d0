"""Turns terms with no quantifier into clauses. A function is its graph, with the result last."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from chcc.frontends.smtlib.blocks import Block
from chcc.frontends.smtlib.conjectures.theory import Function, Theory, passes_part
from chcc.frontends.smtlib.expressions import PREDICATE, Expr, literal, postorder
from chcc.frontends.smtlib.flatten import flatten
from chcc.frontends.smtlib.horn import Rule
from chcc.frontends.smtlib.reader import Form
from chcc.frontends.smtlib.termination import terminates
from chcc.ir.callgraph import components
from chcc.ir.module import Call, Clause, Predicate
from chcc.ir.sorts import BOOL, INT, Datatype, Sort
from chcc.ir.terms import CONSTRUCT, SELECT, TEST, App, Var


class Definitions(NamedTuple):
    """Groups of recursive functions, whose termination is looked into only if it comes to matter."""

    groups: list[list[str]]
    clauses: list[Clause]
    datatypes: Mapping[Sort, Datatype]

    def doubtful(self) -> list[str]:
        """A member of each group that is not shown to terminate."""
        return [g[0] for g in self.groups if not terminates(g, self.clauses, self.datatypes)]


class Checked(NamedTuple):
    clauses: list[Clause]
    doubtful: list[str]  # a member of each recursive group that is not shown to terminate
    restricted: list[str]  # the unknown functions that stand for calls which might not return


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

    def checked(self, functions: Sequence[Function]) -> Checked:
        """Their clauses, with what is known of their termination."""
        theory, found = self._theory, Checked([], [], [])
        graph = {f.name: theory.callees([f.body]) for f in functions if f.body}
        for group in components(graph):
            members = [theory.functions[name] for name in group]
            is_recursive = not set(group).isdisjoint(graph[group[0]])
            # One doubt blocks the proof, and searching for a measure takes time.
            ends = partial(
                terminates, group, datatypes=theory.signature.datatypes, search=not found.doubtful
            )
            for own, gaps in self._variants(members):
                if not is_recursive or ends(found.clauses + own):
                    found.clauses.extend(own)
                    found.restricted.extend(gaps)
                    break
            else:
                found.clauses.extend(self._graphs(members, lazy=True))
                found.doubtful.append(group[0])
        return found

    def _variants(self, group: Sequence[Function]) -> Iterator[tuple[list[Clause], list[str]]]:
        """Clauses that every model of the definitions obeys, and the gaps that they leave."""
        # Calls on both sides of a condition save cases, unless the condition is what ends them.
        if self._is_structural(group):
            yield self._graphs(group, lazy=False), []
        yield self._graphs(group, lazy=True), []
        # A countdown to zero ends if its value below zero is left open.
        for counter in group[0].parameters if len(group) == 1 else ():
            tests = (node for node in postorder(filter(None, [group[0].body])) if node.op == "=")
            if counter.sort == INT and any(counter in test.args for test in tests):
                gap = self._theory.gap(group[0])
                yield (
                    self._graphs([self._above_zero(group[0], counter, gap)], lazy=True),
                    [gap.name],
                )

    def _above_zero(self, function: Function, counter: Expr, gap: Function) -> Function:
        assert function.body
        theory, form = self._theory, function.form
        is_natural = theory.node("<=", [literal(0, form), counter], BOOL, form)
        parts = [is_natural, function.body, theory.call(gap, function.parameters, form)]
        return replace(function, body=theory.node("ite", parts, function.sort, form))

    def _graphs(self, functions: Sequence[Function], lazy: bool) -> list[Clause]:
        return [clause for function in functions for clause in self._graph(function, lazy)]

    def _is_structural(self, group: Sequence[Function]) -> bool:
        """Whether each recursive call passes a part of some data."""
        nodes = postorder(filter(None, (member.body for member in group)))
        calls = (node for node in nodes if self._theory.callee(node) in group)
        return all(map(passes_part, calls))

    def cases(self, formula: Expr) -> list[Block]:
        """The cases in which a formula holds."""
        parts = tuple(self._conjuncts(self._with_disequalities(formula)))
        return self._blocks(Rule(None, parts), formula.form, lazy=False)

    def _graph(self, function: Function, lazy: bool) -> list[Clause]:
        assert function.body
        args = (*function.parameters, self._with_disequalities(function.body))
        head = Expr(PREDICATE + function.name, args, BOOL, function.form)
        blocks = self._blocks(Rule(head, ()), function.form, lazy)
        return [block.clause(None, function.form.span()) for block in blocks]

    def _with_disequalities(self, body: Expr) -> Expr:
        """Where a value is only told apart from a few constants, all the others are one case."""
        theory = self._theory
        body = theory.mapped(body, lambda node: node)  # equal terms become one node
        uses: dict[Expr, list[Expr]] = {}
        for node in postorder([body]):
            if node.op.startswith((TEST, SELECT)):
                uses.setdefault(node.args[0], []).append(node)
        comparisons = {}
        for subject, nodes in uses.items():
            constructors = theory.signature.datatypes[subject.sort].constructors
            constants = {
                TEST + name: CONSTRUCT + name for name, fields in constructors if not fields
            }
            if len(constructors) > len(nodes) + 2 and all(node.op in constants for node in nodes):
                for node in nodes:
                    constant = theory.node(constants[node.op], [], subject.sort, node.form)
                    comparisons[node] = theory.node("=", [subject, constant], BOOL, node.form)
        return theory.substituted(body, comparisons)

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

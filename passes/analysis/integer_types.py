"""Tells integers apart by what they are used for, so that keys are not compared with sizes."""

from collections.abc import Hashable, Iterable, Iterator

from chcc.ir.module import Clause
from chcc.ir.sorts import Sort
from chcc.ir.terms import App, Lit, Term, Var
from chcc.passes.analysis.union_find import UnionFind
from chcc.passes.kernel.theory import Theory

IntegerType = Hashable
NUMBER: IntegerType = "number"  # of the integers that are never stored in a datatype


class IntegerTypes:
    """Abstract types: two positions share one if integers flow or are compared between them."""

    def __init__(self, theory: Theory, clauses: Iterable[Clause]) -> None:
        classes = UnionFind()
        self._find, self._join = classes.find, classes.join
        self._bounds: list[tuple[Hashable, int]] = []
        self._ordered: list[Hashable] = []
        for number, clause in enumerate(clauses):
            self._read(number, clause)
        self._stored = {
            self._find((sort, constructor.name, i))
            for sort, datatype in theory.datatypes.items()
            for constructor in datatype.constructors
            for i in range(len(constructor.fields))
        }

    def of_argument(self, predicate: str, position: int) -> IntegerType:
        root = self._find((predicate, position))
        return root if root in self._stored else NUMBER

    def of_field(self, sort: Sort, constructor: str, position: int) -> IntegerType:
        return self._find((sort, constructor, position))

    def is_ordered(self, key_type: IntegerType) -> bool:
        """Whether values of this type are ever compared by size."""
        return any(self._find(node) == key_type for node in self._ordered)

    def constants(self, key_type: IntegerType) -> list[int]:
        """The literals that values of a stored type are compared with."""
        return sorted({value for node, value in self._bounds if self._find(node) == key_type})

    def _read(self, number: int, clause: Clause) -> None:
        for call in (clause.head, *clause.calls) if clause.head else clause.calls:
            for i, arg in enumerate(call.args):
                if arg.sort.kind == "int":
                    self._join((call.predicate, i), (number, arg.name))
        for subject, constructor, fields in clause.matches:
            for i, field in enumerate(fields):
                if field.sort.kind == "int":
                    self._join((subject.sort, constructor, i), (number, field.name))
        pending = list(clause.constraints)
        for term in pending:
            if not isinstance(term, App):
                continue
            if term.op not in ("=", "<", "<=") or term.args[0].sort.kind != "int":
                pending += term.args
                continue
            nodes = [(number, v.name) for arg in term.args for v in _operands(arg, pending)]
            for node in nodes[1:]:
                self._join(nodes[0], node)
            if len(nodes) > 1 and term.op != "=":
                self._ordered.append(nodes[0])
            elif len(nodes) == 1 and term.op != "=":
                self._bounds += ((nodes[0], a.value) for a in term.args if isinstance(a, Lit))


def _operands(term: Term, conditions: list[Term]) -> Iterator[Var]:
    """The variables that an integer term is computed from. Its conditions are set aside."""
    if isinstance(term, Var):
        yield term
    elif isinstance(term, App):
        conditions += term.args[: term.op == "ite"]
        for arg in term.args[term.op == "ite" :]:
            yield from _operands(arg, conditions)

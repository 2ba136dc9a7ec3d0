"""A proof-script builder: a scratch clause that applies rules unchecked, and notes them."""

from chcc.ir.sorts import Sort
from chcc.ir.terms import Term, Var, construct
from chcc.passes.kernel.body import Atom, Body
from chcc.passes.kernel.progress import Edge
from chcc.passes.kernel.rules import Rewriter
from chcc.passes.kernel.steps import AddCall, AddValue, Rule, Script, Unfold


class Draft:
    """The root of a tree of cases. `script` is what the kernel needs to repeat it."""

    def __init__(self, body: Body, owner: str = "") -> None:
        self.body = body
        self.rewriter = Rewriter(owner)
        self.rules: list[Rule] = []
        self.cases: list[Draft] | None = [] if body.void else None  # set once it branches or dies

    def apply(self, rule: Rule) -> "list[Draft]":
        """The drafts to go on with: none, this one, or its new cases."""
        if self.cases is not None:
            assert not self.cases, "a draft that has branched goes on in its cases"
            return []
        self.rules.append(rule)
        bodies = self.rewriter.apply(self.body, rule)
        if len(bodies) == 1:
            self.body = bodies[0]
            return [self]
        self.cases = [Draft(body, self.rewriter.owner) for body in bodies]
        return self.cases

    def leaves(self) -> "list[Draft]":
        return [self] if self.cases is None else [d for case in self.cases for d in case.leaves()]

    def edges(self) -> list[Edge]:
        """The uses of statements, in all its cases."""
        return [*self.rewriter.edges, *(edge for case in self.cases or () for edge in case.edges())]

    def script(self) -> Script:
        cases = tuple(case.script() for case in self.cases or ())
        return Script(tuple(self.rules), cases if any(case.rules for case in cases) else ())

    def choices(self, atom: Atom) -> int:
        """How many clauses might derive a call."""
        clauses = self.body.theory.program[atom[0]]
        return sum(self.body.bind(clause, atom[1]) is not None for clause in clauses)

    def unfold(self, atom: Atom, keep: bool = False) -> "list[Draft]":
        return self.apply(Unfold(*atom, keep))

    def call(self, predicate: str, inputs: tuple[Var, ...]) -> tuple[Var, ...]:
        """The arguments of a total function's call on `inputs`, added if it is missing."""
        inputs = tuple(map(self.body.find, inputs))
        args = self.body.result(predicate, inputs)
        if args is None:
            self.apply(AddCall(predicate, inputs))
            args = self.rewriter.added
        return tuple(map(self.body.find, args))

    def value(self, term: Term, sort: Sort) -> Var:
        """A variable equal to `term`, which must lie in `sort`."""
        if isinstance(term, Var) and term.sort == sort:
            return self.body.find(term)
        self.apply(AddValue(term, sort))
        return self.body.find(self.rewriter.added[0])

    def construct(self, sort: Sort, constructor: str, fields: tuple[Var, ...]) -> Var:
        fields = tuple(map(self.body.find, fields))
        built = self.body.built(sort, constructor, fields)
        return built or self.value(construct(sort, constructor, fields), sort)

"""Functions that lemmas often need and programs often lack, such as concatenation and size."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from chcc.ir.builder import BlockBuilder
from chcc.ir.callgraph import components
from chcc.ir.datatypes import children, field_graph, is_list, needed_by
from chcc.ir.module import Clause, Predicate
from chcc.ir.sorts import NAT, Datatype, Sort
from chcc.ir.terms import CONSTRUCT, TRUE, App, Term, Var, add, lit
from chcc.passes.analysis.calls import call_term
from chcc.passes.induction.program.expressions import Block, result
from chcc.passes.induction.program.functions import Functions
from chcc.passes.kernel.steps import Certify, Declare, Step
from chcc.passes.kernel.theory import Theory
from chcc.passes.workspace import Workspace

Symbol: TypeAlias = Callable[..., App]  # makes the term for a call of one function


class HelperCase(NamedTuple):
    """One case of a helper's definition."""

    patterns: tuple[Term, ...]
    value: Term
    guard: Term = TRUE


class Helpers:
    """The functions that the prover adds to a program, and the table of all `functions`.

    They are declared on a fork: one is worth keeping only if a proof comes to use it.
    """

    def __init__(self, workspace: Workspace) -> None:
        self.declarations: dict[str, tuple[Step, ...]] = {}  # what adds each one, and certifies it
        self.appends: dict[Sort, str] = {}  # for each list type: the program's own, if it has one
        self.sizes: dict[Sort, str] = {}  # for each recursive type
        self._workspace = workspace = workspace.fork()
        self._defined: dict[tuple[str, tuple[Sort, ...]], str] = {}
        for sort, datatype in workspace.theory.datatypes.items():
            if any(children(constructor, sort) for constructor in datatype.constructors):
                self.sizes[sort] = self._declare(*size_function(self._name("size"), datatype))
            if is_list(datatype):
                own = _own_append(workspace.theory, sort)
                self.appends[sort] = own or self._declare(*_append(self._name("concat"), datatype))
        self.sampler = workspace.sampler
        # Conjectures are stated in it with no kernel, which must not see them.
        theory = replace(workspace.theory, statements=workspace.theory.statements.copy())
        self.functions = Functions(theory, self.sampler.modes, self.declarations)

    def symbol(self, name: str) -> Symbol:
        """For a function with one result."""
        function = self.functions[name]
        return lambda *inputs: result(function, function.outputs[0], inputs)

    def folds(self, sort: Sort) -> bool:
        """Whether helpers can go through a type's values: it has no mutually recursive parts."""
        datatypes = self.functions.theory.datatypes
        return sort in datatypes and all(
            len(group) == 1
            for group in components(field_graph(needed_by([sort], datatypes).values()))
        )

    def define(
        self,
        hint: str,
        sorts: tuple[Sort, ...],
        equations: Callable[[Symbol], Iterable[HelperCase]],
    ) -> Symbol:
        """The helper of this hint and these sorts, with its result last. It may call itself."""
        if (hint, sorts) not in self._defined:
            name, last = self._name(hint), len(sorts) - 1
            self.declarations[name] = ()  # the equations may define others, of the same hint
            predicate, clauses = Predicate(name, sorts, inputs=tuple(range(last))), []
            for case in equations(lambda *inputs: call_term(name, last, inputs, sorts[last])):
                block = Block(self.functions, predicate)
                args = [block.value(term) for term in (*case.patterns, case.value)]
                block.builder.require(block.value(case.guard))
                clauses.append(block.builder.rule(predicate, args))
            self._defined[hint, sorts] = self._declare(predicate, clauses)
            self.sampler = self._workspace.sampler  # the same one, which now runs this too
            self.functions.reread()
        return self.symbol(self._defined[hint, sorts])

    def _name(self, hint: str) -> str:
        return self._workspace.fresh_name(hint, self.declarations)

    def _declare(self, predicate: Predicate, clauses: list[Clause]) -> str:
        modes = ((predicate.name, predicate.inputs or ()),)
        steps = self.declarations[predicate.name] = (
            Declare((predicate,), tuple(clauses)),
            Certify(modes, total=False),
            Certify(modes, total=True),
        )
        for step in steps:
            self._workspace.apply(step)
        return predicate.name


def shapes(datatype: Datatype) -> Iterator[App]:
    """Each constructor, applied to variables."""
    for name, fields in datatype.constructors:
        args = tuple(Var(f"X{number}", field.sort) for number, field in enumerate(fields))
        yield App(CONSTRUCT + name, args, datatype.sort)


def list_shapes(datatype: Datatype) -> tuple[App, App]:
    """The empty list, and a link."""
    empty, link = sorted(shapes(datatype), key=lambda shape: len(shape.args))
    return empty, link


def _own_append(theory: Theory, sort: Sort) -> str | None:
    """A predicate on three lists that copies one element at a time."""
    found = (
        name
        for name, clauses in theory.program.items()
        if theory.predicates[name].sorts == (sort,) * 3
        and sorted((len(c.matches), len(c.calls)) for c in clauses) == [(1, 0), (2, 1)]
        and all(c.head and m.subject in c.head.args for c in clauses for m in c.matches)
    )
    return next(found, None)


def size_function(name: str, datatype: Datatype) -> tuple[Predicate, list[Clause]]:
    predicate, clauses = Predicate(name, (datatype.sort, NAT), inputs=(0,)), []
    for constructor in datatype.constructors:
        block = BlockBuilder()
        fields = [block.variable("X", field.sort) for field in constructor.fields]
        parts = {f: block.variable("N", NAT) for f in fields if f.sort == datatype.sort}
        for part in parts.items():
            block.call(predicate, part)
        size = add(*parts.values(), lit(1 if parts else 0))
        whole = block.construct(datatype.sort, constructor, fields)
        clauses.append(block.rule(predicate, [whole, size]))
    return predicate, clauses


def _append(name: str, datatype: Datatype) -> tuple[Predicate, list[Clause]]:
    sort = datatype.sort
    predicate, clauses = Predicate(name, (sort, sort, sort), inputs=(0, 1)), []
    for constructor in datatype.constructors:
        block = BlockBuilder()
        fields = [block.variable("X", field.sort) for field in constructor.fields]
        joined = second = block.variable("L", sort)
        for tail in (field for field in fields if field.sort == sort):
            block.call(predicate, [tail, second, rest := block.variable("L", sort)])
            joined = block.construct(sort, constructor, [rest if f == tail else f for f in fields])
        first = block.construct(sort, constructor, fields)
        clauses.append(block.rule(predicate, [first, second, joined]))
    return predicate, clauses

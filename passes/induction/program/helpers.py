"""Functions that lemmas often need and programs often lack: concatenation, and size."""

from typing import NamedTuple

from chcc.ir.builder import BlockBuilder
from chcc.ir.datatypes import children, is_list
from chcc.ir.module import Clause, Predicate
from chcc.ir.sorts import NAT, Datatype, Sort
from chcc.ir.terms import add, lit
from chcc.passes.kernel.steps import Certify, Declare, Step
from chcc.passes.kernel.theory import Theory
from chcc.passes.workspace import Workspace


class Helpers(NamedTuple):
    """The functions that the prover has added to a program."""

    declarations: dict[str, tuple[Step, ...]]  # the steps that add each one, and certify it
    appends: dict[Sort, str]  # for each list type that the program does not concatenate
    sizes: dict[Sort, str]  # for each recursive type


def declare_helpers(workspace: Workspace) -> Helpers:
    """Declare them, on a fork: one is worth keeping only if a proof comes to use it."""
    helpers = Helpers({}, {}, {})
    for sort, datatype in workspace.theory.datatypes.items():
        if any(children(constructor, sort) for constructor in datatype.constructors):
            name = helpers.sizes[sort] = workspace.fresh_name("size")
            helpers.declarations[name] = _declare(workspace, *size_function(name, datatype))
        if is_list(datatype) and not _has_append(workspace.theory, sort):
            name = helpers.appends[sort] = workspace.fresh_name("concat")
            helpers.declarations[name] = _declare(workspace, *_append(name, datatype))
    return helpers


def _declare(workspace: Workspace, predicate: Predicate, clauses: list[Clause]) -> tuple[Step, ...]:
    modes = ((predicate.name, predicate.inputs or ()),)
    steps: tuple[Step, ...] = (
        Declare((predicate,), tuple(clauses)),
        Certify(modes, total=False),
        Certify(modes, total=True),
    )
    for step in steps:
        workspace.apply(step)
    return steps


def _has_append(theory: Theory, sort: Sort) -> bool:
    """Whether some predicate on three lists copies one element at a time."""
    return any(
        theory.predicates[name].sorts == (sort,) * 3
        and sorted((len(c.matches), len(c.calls)) for c in clauses) == [(1, 0), (2, 1)]
        and all(c.head and m.subject in c.head.args for c in clauses for m in c.matches)
        for name, clauses in theory.program.items()
    )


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

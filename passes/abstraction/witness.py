"""Turns `X != Y` on lists into a call, so that an abstraction can say why they differ.

    false :- sort1(L, X), sort2(L, Y), X != Y.
    ==>  false :- sort1(L, X), sort2(L, Y), differ(X, Y, true, Least, Greatest).

`Least` and `Greatest` are the keys at the first place where the lists differ. If both lists are
in order, one of the two occurs in them a different number of times.
"""

from collections.abc import Iterator
from itertools import product

from chcc.ir.builder import BlockBuilder
from chcc.ir.datatypes import is_list
from chcc.ir.module import Clause, Predicate
from chcc.ir.sorts import BOOL, Constructor, Datatype, Sort
from chcc.ir.terms import FALSE, TRUE, App, Term, Var, eq, ite, le, ne, not_
from chcc.passes.kernel.steps import Declare, Deduce, Inject, Occurrence, State
from chcc.passes.tactics.algebra import default_value
from chcc.passes.tactics.certification import certify
from chcc.passes.workspace import Workspace


def add_witnesses(workspace: Workspace, statements: list[str]) -> bool:
    """Give each disequality of lists in these goals its call. Returns whether there was one."""
    made: dict[Sort, tuple[str, str]] = {}
    for label in [label for name in statements for label in workspace.kernel.labels(name)]:
        pairs = list(_disequalities(workspace, workspace.kernel.open[label]))
        for sort in {left.sort: None for left, _ in pairs if left.sort not in made}:
            made[sort] = _declare(workspace, workspace.theory.datatypes[sort])
        draft = workspace.draft(label)
        for pair in pairs:
            predicate, lemma = made[pair[0].sort]
            draft.apply(Inject(Occurrence(lemma, (draft.call(predicate, pair),))))
        workspace.commit(label, draft)
    return bool(made)


def _disequalities(workspace: Workspace, clause: Clause) -> Iterator[tuple[Var, Var]]:
    for constraint in clause.constraints:
        match not_(constraint):
            case App("=", (Var() as left, Var() as right)) if left.sort.kind == "data":
                datatype = workspace.theory.datatypes[left.sort]
                kinds = sorted(f.sort.kind for c in datatype.constructors for f in c.fields)
                if is_list(datatype) and kinds == ["data", "int"]:
                    yield left, right


def _declare(workspace: Workspace, datatype: Datatype) -> tuple[str, str]:
    """The predicate, and the proved lemma that it finds a difference where there is one."""
    sort = datatype.sort
    key = next(f.sort for c in datatype.constructors for f in c.fields if f.sort != sort)
    differ = Predicate(workspace.fresh_name("differ"), (sort, sort, BOOL, key, key), inputs=(0, 1))
    pairs = product(datatype.constructors, repeat=2)
    workspace.apply(Declare((differ,), tuple(rule for p in pairs for rule in _rules(differ, p))))
    certify(workspace, [differ])
    builder = BlockBuilder()
    args = [builder.variable("X", each) for each in differ.sorts]
    builder.call(differ, args)
    builder.require(ne(args[0], args[1]))
    builder.require(not_(args[2]))
    lemma = workspace.fresh_name("differ_is_complete")
    (label,) = workspace.apply(State(lemma, builder.goal(lemma)))
    draft = workspace.draft(label)
    for case in draft.unfold((differ.name, tuple(args))):
        for _, inner in list(case.body.calls):
            case.apply(Inject(Occurrence(lemma, (inner,))))
        case.apply(Deduce(FALSE))
    workspace.commit(label, draft)
    return differ.name, lemma


def _rules(differ: Predicate, constructors: tuple[Constructor, ...]) -> Iterator[Clause]:
    sort, key = differ.sorts[0], differ.sorts[-1]
    builder = BlockBuilder()
    lists, keys, tails = [], list[Term](), list[Term]()
    for constructor in constructors:
        fields = [builder.variable("X", field.sort) for field in constructor.fields]
        lists.append(builder.construct(sort, constructor, fields))
        for field in fields:
            (tails if field.sort == sort else keys).append(field)
    if len(keys) < 2:
        only = keys[0] if keys else default_value(key)
        yield builder.rule(differ, [*lists, TRUE if keys else FALSE, only, only])
        return
    rest, (one, other) = builder.copy(), keys
    builder.require(ne(one, other))
    ordered = ite(le(one, other), one, other), ite(le(one, other), other, one)
    yield builder.rule(differ, [*lists, TRUE, *ordered])
    rest.require(eq(one, other))
    results = [rest.variable("R", each) for each in differ.sorts[2:]]
    rest.call(differ, [*tails, *results])
    yield rest.rule(differ, [*lists, *results])

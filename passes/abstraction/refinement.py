"""Chooses the catamorphisms to add when an abstraction has a spurious counterexample."""

from collections.abc import Iterable, Iterator
from enum import IntEnum
from itertools import chain

from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.module import Clause, Slice
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import App, Var
from chcc.passes.abstraction.slicing import Slicer
from chcc.passes.abstraction.templates import Templates
from chcc.passes.analysis.catamorphisms import Catamorphism, catamorphism_of
from chcc.passes.analysis.integer_types import NUMBER, IntegerType, IntegerTypes
from chcc.passes.tactics.algebra import Algebra, declare
from chcc.passes.workspace import Workspace

_VALUES = 60
_RUNS = 60


class Level(IntEnum):
    """How many templates an abstraction draws on."""

    OWN = 0  # what the goals and the program use, and the contents of non-recursive types
    RELATED = 1  # the like of those, on every type: bounds and orders for a comparison, say
    MULTISET = 2  # order and counts, which together decide whether two sorted lists are equal
    SHAPE = 3  # sizes and constructors
    CONTENT = 4  # all that the keys can be asked


def refine(workspace: Workspace, slice_: Slice, level: Level, sorts: Iterable[Sort]) -> Slice:
    """The slice with the templates for `sorts` up to `level`, but for those that it has already."""
    theory = workspace.theory
    types = IntegerTypes(theory, chain(*theory.program.values(), theory.statements.values()))
    templates, sorts = Templates(workspace, types), list(sorts)
    own = [catamorphism_of(workspace.theory, name) for name in slice_.catamorphisms]
    offered = {
        algebra.name: algebra
        for sort in sorts
        for algebra in _offers(workspace, templates, types, own, level, sort)
    }
    for sort in (sort for sort in sorts if not templates.is_recursive(sort)):
        inner = [*offered.values(), *(_as_algebra(f) for f in own if len(f.results) == 1)]
        offered |= {a.name: a for each in inner for a in templates.through(sort, each)}
    if not offered:
        return slice_
    fork = workspace.fork()
    declare(fork, templates.algebras, offered, certified=False)
    seen = {_behaviour(fork, _as_algebra(each)) for each in own if len(each.results) == 1}
    chosen = []
    for name, algebra in offered.items():
        behaviour = _behaviour(fork, algebra)
        is_order = name in templates.order_names
        if behaviour not in seen and (not is_order or _is_kept(fork, slice_, algebra)):
            chosen.append(name)
            seen.add(behaviour)
    declare(workspace, templates.algebras, chosen)
    return Slicer(workspace).slice_of(slice_.members, (*slice_.catamorphisms, *chosen))


def _offers(
    workspace: Workspace,
    templates: Templates,
    types: IntegerTypes,
    own: list[Catamorphism],
    level: Level,
    sort: Sort,
) -> Iterator[Algebra]:
    if not templates.is_recursive(sort):
        yield from (*templates.tags(sort), *templates.fields(sort))
        return
    for key_type in templates.keys(sort) if level >= Level.RELATED else ():
        uses = _uses(workspace, types, own, key_type)
        if level == Level.MULTISET:
            uses |= {"count", "<="}
        if level >= Level.SHAPE:
            uses.add("number")
        if level >= Level.CONTENT:
            uses |= {"count", "<", "<="} if types.is_ordered(key_type) else {"count"}
        for strict in (strict for strict in (False, True) if ("<" if strict else "<=") in uses):
            yield from (
                *templates.bounds(sort, key_type, strict),
                *templates.orders(sort, key_type, strict),
            )
        makers = {
            "member": templates.member,
            "count": templates.count,
            "+": templates.total,
            "number": templates.population,
        }
        yield from (make(sort, key_type) for use, make in makers.items() if use in uses)
    if level >= Level.SHAPE:
        yield from (templates.size(sort), *templates.tags(sort)[:3])
    if level >= Level.CONTENT:
        yield from (templates.height(sort), *templates.fields(sort)[:2], *templates.last(sort)[:1])


def _uses(
    workspace: Workspace, types: IntegerTypes, own: list[Catamorphism], key_type: IntegerType
) -> set[str]:
    """What the slice's own catamorphisms do with the keys of a type: operators, and purposes."""
    found = set()
    for each in own:
        rules = workspace.theory.program[each.name]
        operators = {op for rule in rules for op in _operators(types, rule, key_type)}
        numbers = [i for i in each.results if each.sorts[i] != BOOL]
        found |= operators
        if "=" in operators and any(
            types.of_argument(each.name, i) == key_type for i in each.parameters
        ):
            found.add("count" if numbers else "member")
        if not each.parameters and any(types.of_argument(each.name, i) == NUMBER for i in numbers):
            found.add("number")
    return found


def _operators(types: IntegerTypes, rule: Clause, key_type: IntegerType) -> Iterator[str]:
    """The operators that a clause applies to keys."""
    keys = {
        field
        for subject, constructor, fields in rule.matches
        for i, field in enumerate(fields)
        if types.of_field(subject.sort, constructor, i) == key_type
    }
    pending = list(rule.constraints)
    for term in pending:
        if isinstance(term, App):
            pending += term.args
            if not keys.isdisjoint(term.args):
                yield term.op


def _as_algebra(each: Catamorphism) -> Algebra:
    """A catamorphism that is declared already, and so needs no cases."""
    inputs = tuple(Var(f"P{i}", each.sorts[i]) for i in each.mode)
    return Algebra(each.name, inputs, each.sorts[each.results[0]], each.results[0])


def _behaviour(workspace: Workspace, algebra: Algebra) -> tuple[object, ...]:
    sampler, subject = workspace.sampler, algebra.subject
    function = sampler.runner.function(algebra.name)
    values = sampler.corpus.first(subject.sort, _VALUES)
    parameters = range(4) if len(algebra.inputs) > 1 else [0]
    rows = ([v if i == subject else p for i in algebra.inputs] for v in values for p in parameters)
    return subject.sort, algebra.sort.kind, *(function(*row) for row in rows)


def _is_kept(workspace: Workspace, slice_: Slice, order: Algebra) -> bool:
    """Whether some predicate of the program gives ordered values, at least from ordered ones."""
    theory, sampler, sort = workspace.theory, workspace.sampler, order.subject.sort
    ordered = sampler.runner.function(order.name)
    called = (c.predicate for name in slice_.members for c in theory.statements[name].calls)
    for name in reachable(call_graph(theory.program), called):
        places = [i for i, each in enumerate(theory.predicates[name].sorts) if each == sort]
        inputs = [i for i in places if i in sampler.modes[name]]
        for output in (i for i in places if i not in inputs):
            atoms = sampler.atoms(name, _RUNS)
            relevant = [a for a in atoms if all(ordered(a[i]) == (True,) for i in inputs)]
            if relevant and all(ordered(atom[output]) == (True,) for atom in relevant):
                return True
    return False

"""The small terms in a stuck subgoal, which an equation might rewrite."""

from collections.abc import Iterator, Sequence
from itertools import islice

from chcc.ir.module import Clause
from chcc.ir.sorts import INT
from chcc.ir.terms import CONSTRUCT, App, Term, Var
from chcc.passes.induction.program.expressions import renamed, result
from chcc.passes.induction.program.functions import Function, Functions
from chcc.passes.induction.search.subgoal import Subgoal

_MOST_CUTS = 10  # of one size, below one call
_MOST_COMPOSITIONS = 60  # for one goal: they are quadratic in the number of functions

_Definitions = dict[Term, list[App]]  # the calls and the constructor that give each variable


def patterns(
    goal: Subgoal, functions: Functions, nodes: int, sharing: Sequence[bool] = (False, True)
) -> Iterator[Term]:
    """The top parts of the pending calls that have so many calls and constructors.

    Each comes with all its variables distinct, and then with those shared that are shared here.
    """
    calls = calls_by_result(goal, functions)
    definitions: _Definitions = {}
    for subject, constructor, fields in goal.body.shapes.values():
        definitions[subject] = [App(CONSTRUCT + constructor, fields, subject.sort)]
    for value, terms in calls.items():
        definitions.setdefault(value, []).extend(terms)
    roots = [term for terms in calls.values() for term in terms]
    cuts = [cut for root in roots for cut in islice(_cuts(root, definitions, nodes), _MOST_CUTS)]
    yield from dict.fromkeys(renamed(cut, share) for share in sharing for cut in cuts)


def calls_by_result(goal: Subgoal, functions: Functions) -> dict[Var, list[App]]:
    """The pending calls as terms, but for those that need no lemma."""
    calls: dict[Var, list[App]] = {}
    for name, args in goal.pending():
        function = functions[name]
        for position in () if function.transparent else function.outputs:
            term = result(function, position, function.inputs_of(args))
            calls.setdefault(args[position], []).append(term)
    return calls


def compositions(functions: Sequence[Function]) -> Iterator[Term]:
    """The terms `f(.., g(..), ..)` in which f takes apart what g returns."""
    functions = [function for function in functions if not function.transparent]
    inner = [
        term for function in functions for term in results(function) if term.sort.kind == "data"
    ]
    terms = (
        App(outer.op, (*outer.args[:place], argument, *outer.args[place + 1 :]), outer.sort)
        for argument in inner
        for function in functions
        for outer in results(function)
        for place, position in enumerate(function.inputs)
        if position in function.inspected and function.sorts[position] == argument.sort
    )
    return (renamed(term, share=False) for term in islice(terms, _MOST_COMPOSITIONS))


def computed_counters(clause: Clause, functions: Functions) -> Iterator[Term]:
    """The results of a clause's calls that may be negative, and that another call counts down."""
    counters = {args[i] for name, args, _ in clause.calls for i in functions[name].counters}
    for name, args, _ in clause.calls:
        for term, value in zip(results(functions[name]), functions[name].outputs_of(args)):
            if value in counters and value.sort == INT:
                yield renamed(term, share=False)


def results(function: Function) -> list[App]:
    """A call for each result, on variables that are yet to be `renamed`."""
    inputs = tuple(Var("", sort) for sort in function.input_sorts)
    return [result(function, position, inputs) for position in function.outputs]


def _cuts(term: App, definitions: _Definitions, nodes: int) -> Iterator[App]:
    """The term with some arguments replaced by what defines them, in exactly so many nodes."""
    for args in _rows(term.args, definitions, nodes - 1):
        yield App(term.op, args, term.sort)


def _rows(
    args: tuple[Term, ...], definitions: _Definitions, nodes: int
) -> Iterator[tuple[Term, ...]]:
    """The ways to share so many nodes among the arguments."""
    if not nodes:
        yield args
    elif args:
        first, rest = args[0], args[1:]
        for definition in definitions.get(first, ()):
            inner = {**definitions, first: []} if nodes > 1 else definitions  # classes have cycles
            for share in range(1, nodes + 1):
                for others in _rows(rest, definitions, nodes - share):
                    yield from ((cut, *others) for cut in _cuts(definition, inner, share))
        yield from ((first, *others) for others in _rows(rest, definitions, nodes))

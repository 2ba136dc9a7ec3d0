"""The small terms in a stuck subgoal, which an equation might rewrite."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from chcc.ir.sorts import Sort
from chcc.ir.terms import App, Term, Var, construct
from chcc.passes.induction.expressions import result
from chcc.passes.induction.functions import Functions
from chcc.passes.induction.subgoal import Subgoal

_PER_CALL = 10
Definitions = dict[Term, list[App]]


def patterns(goal: Subgoal, functions: Functions, nodes: int) -> Iterator[Term]:
    """The top parts of the pending calls that have so many calls and constructors.

    Each comes with all its variables distinct, and then with those shared that are shared here.
    """
    definitions: Definitions = {}
    roots = []
    for subject, constructor, fields in goal.body.shapes.values():
        built = construct(subject.sort, constructor, fields)
        assert isinstance(built, App)
        definitions[subject] = [built]
    for name, args in goal.pending():
        function = functions[name]
        for position in () if function.transparent else function.outputs:
            roots.append(result(function, position, tuple(args[i] for i in function.inputs)))
            definitions.setdefault(args[position], []).append(roots[-1])
    cuts = [cut for root in roots for cut in islice(_cuts(root, definitions, nodes), _PER_CALL)]
    yield from dict.fromkeys(_renamed(cut, share) for share in (False, True) for cut in cuts)


def _cuts(term: App, definitions: Definitions, nodes: int) -> Iterator[App]:
    """The term with some arguments replaced by what defines them, in exactly so many nodes."""
    for args in _rows(term.args, definitions, nodes - 1):
        yield App(term.op, args, term.sort)


def _rows(
    args: tuple[Term, ...], definitions: Definitions, nodes: int
) -> Iterator[tuple[Term, ...]]:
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


def _renamed(term: Term, share: bool) -> Term:
    """With variables numbered by sort, from left to right."""
    count = Counter[Sort]()
    renaming: dict[Var, Var] = {}

    def rename(term: Term) -> Term:
        if isinstance(term, App):
            return App(term.op, tuple(map(rename, term.args)), term.sort)
        if isinstance(term, Var):
            if not share or term not in renaming:
                renaming[term] = Var(f"{term.sort.name}#{count[term.sort]}", term.sort)
                count[term.sort] += 1
            return renaming[term]
        return term

    return rename(term)

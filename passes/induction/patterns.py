"""The small terms in a stuck subgoal, which an equation might rewrite."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from chcc.ir.sorts import Sort
from chcc.ir.terms import App, Term, Var, construct
from chcc.passes.induction.expressions import result
from chcc.passes.induction.functions import Functions
from chcc.passes.induction.subgoal import Subgoal

_DISTANCE = (1.0, 2.0, 4.5, 8.0)  # by the number of calls and constructors in a pattern
_PER_CALL = 24


def patterns(goal: Subgoal, functions: Functions) -> Iterator[tuple[Term, float]]:
    """The top parts of each pending call, with how far each is from the likeliest kind."""
    definitions: dict[Term, list[App]] = {}
    roots = []
    for name, args in goal.pending():
        function = functions[name]
        for position in function.outputs:
            roots.append(result(function, position, tuple(args[i] for i in function.inputs)))
            definitions.setdefault(args[position], []).append(roots[-1])
    for subject, constructor, fields in goal.body.shapes.values():
        built = construct(subject.sort, constructor, fields)
        assert isinstance(built, App)
        definitions.setdefault(subject, []).insert(0, built)
    for root in roots:
        cuts = sorted(
            islice(_cuts(root, definitions, len(_DISTANCE)), 4 * _PER_CALL), key=lambda c: c[1]
        )
        for cut, nodes in cuts[:_PER_CALL]:
            apart, shared = _renamed(cut, share=False), _renamed(cut, share=True)
            yield apart, _DISTANCE[nodes - 1]
            if shared != apart:
                yield shared, _DISTANCE[nodes - 1] + 0.5


def _cuts(term: App, definitions: dict[Term, list[App]], room: int) -> Iterator[tuple[App, int]]:
    """The term with some arguments replaced by what defines them, in at most `room` nodes."""

    def rows(args: tuple[Term, ...], room: int) -> Iterator[tuple[tuple[Term, ...], int]]:
        if not args:
            yield (), 0
            return
        first = args[0]
        options: list[tuple[Term, int]] = [(first, 0)]
        for definition in definitions.get(first, ()) if room else ():
            options += _cuts(definition, {**definitions, first: []}, room)
        for option, used in options:
            for rest, more in rows(args[1:], room - used):
                yield (option, *rest), used + more

    for args, used in rows(term.args, room - 1):
        yield App(term.op, args, term.sort), used + 1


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

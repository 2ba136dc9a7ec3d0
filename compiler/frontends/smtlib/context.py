"""Gives a bare constructor of a parametric datatype, such as `nil`, the sort that its place wants.

Until its place is known, it is an `unsorted` node. So is a constructor or an `ite` around it.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

from chcc.frontends.smtlib.expressions import Expr
from chcc.frontends.smtlib.reader import Form
from chcc.frontends.smtlib.signature import Applied, Meaning, Member, Signature
from chcc.ir.sorts import BOOL, Sort, data_sort

UNSORTED = data_sort("")


def unsorted(form: Form, finish: Callable[[Sort | None], Expr]) -> Expr:
    """`finish` makes the term for a sort. For `None` it has to find one, or else fail."""
    return Expr("unsorted", (), UNSORTED, form, cache(finish))


def settled(term: Expr, sort: Sort | None = None) -> Expr:
    finished: Expr = term.value(sort) if term.sort is UNSORTED else term
    return finished


def first_sort(terms: Iterable[Expr]) -> Sort | None:
    return next((term.sort for term in terms if term.sort is not UNSORTED), None)


def is_constructor(meaning: Meaning) -> bool:
    return isinstance(meaning, Member) and meaning.position is None


def needs_context(meanings: Sequence[Meaning]) -> bool:
    """Whether a symbol, applied to nothing, may have several sorts."""
    return any(
        isinstance(meaning, Member)
        and not meaning.family.constructors[meaning.constructor]
        and (meaning.family.arity or len(meanings) > 1)
        for meaning in meanings
    )


def argument_sorts(
    signature: Signature, form: Form, args: Sequence[Expr], result: Sort | None
) -> list[Sort | None]:
    """The sort of each argument of an application, as far as the others and the result tell."""
    head, count = form[0], len(args)
    known: list[Sort | None] = []
    if isinstance(head, Form):
        if head[:1] == ["as"] and len(head) == 3:
            sort = signature.sort(head, 2)
            if head[1] == "const" and sort.parts:
                known = [sort.parts[1]]
            else:
                known = _declared(signature, head.symbol(1), form, args, sort)
    elif head in signature.symbols:
        known = _declared(signature, head, form, args, result)
    elif head in ("=", "distinct"):
        known = [first_sort(args)] * count
    elif head == "ite":
        known = [BOOL, *[first_sort(args[1:]) or result] * 2]
    elif head in ("select", "store"):
        known = [None, *args[0].sort.parts]
    return [*known, *[None] * count][:count]


def _declared(
    signature: Signature, symbol: str, form: Form, args: Sequence[Expr], result: Sort | None
) -> list[Sort | None]:
    """Under the one meaning of the symbol that fits, if there is just one."""
    rows = (_domain(signature, m, form, args, result) for m in signature.symbols.get(symbol, ()))
    fitting = [row for row in rows if len(row) == len(args)]
    if len(fitting) > 1:
        fitting = [r for r in fitting if all(a.sort in (s, UNSORTED) for a, s in zip(args, r))]
    return [*fitting[0]] if len(fitting) == 1 else []


def _domain(
    signature: Signature, meaning: Meaning, form: Form, args: Sequence[Expr], result: Sort | None
) -> Sequence[Sort]:
    if not isinstance(meaning, Member):
        return meaning.domain
    family = meaning.family
    shapes = [shape for _, shape in family.constructors[meaning.constructor]]
    found: dict[int, Sort] = {}
    own = Applied(family, tuple(range(family.arity)))
    if meaning.position is not None or (result and not signature.infer(own, result, found)):
        return ()
    for shape, arg in zip(shapes, args):
        if arg.sort is not UNSORTED:
            signature.infer(shape, arg.sort, found)
    if len(found) < family.arity:
        return ()
    parameters = [found[n] for n in range(family.arity)]
    return [signature.ground(shape, parameters, form) for shape in shapes]

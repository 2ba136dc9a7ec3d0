"""The fast path for typeguard lets no wrong value through."""

from collections.abc import Iterable, Mapping

import pytest
from typeguard import TypeCheckError, check_type

from chcc.ir.module import Call
from chcc.ir.sorts import INT, Sort
from chcc.ir.terms import Term, Var

X = Var("X", INT)


@pytest.mark.parametrize(
    ("annotation", "right", "wrong"),
    [
        (Term | None, X, INT),
        (Sort, INT, Sort("real", "real")),
        (Call, Call("p", (X,)), Call("p", [X])),
        (tuple[Var, ...], (X,), ("X",)),
        (tuple[str, int], ("a", 1), ("a", 1, 2)),
        (tuple[()], (), (1,)),
        (list[Sort] | str, [INT], [X]),
        (Mapping[str, float], {"a": 1}, {"a": "b"}),
        (Iterable[int], range(3), 3),
    ],
)
def test_the_right_value_passes_and_the_wrong_one_fails(annotation, right, wrong):
    check_type(right, annotation)
    with pytest.raises(TypeCheckError):
        check_type(wrong, annotation)

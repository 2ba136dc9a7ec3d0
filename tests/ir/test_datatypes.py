from chcc.ir.datatypes import needed_by, uninhabited
from chcc.ir.sorts import INT, Constructor, Datatype, Field, data_sort

A, B, C, D = map(data_sort, "ABCD")


def datatype(sort, *cases):
    fields = (tuple(Field("f", each) for each in case) for case in cases)
    return Datatype(sort, tuple(Constructor(f"c{n}", own) for n, own in enumerate(fields)))


DATATYPES = [datatype(A, [B]), datatype(B, [A], [INT]), datatype(C, [D, A]), datatype(D, [D])]


def test_a_datatype_needs_what_its_fields_need():
    declared = {each.sort: each for each in DATATYPES}
    assert list(needed_by([INT, A], declared)) == [A, B]
    assert list(needed_by([C], declared)) == [C, D, A, B]


def test_a_finite_value_needs_a_constructor_whose_fields_all_have_one():
    assert uninhabited(DATATYPES) == [C, D]
    assert uninhabited(DATATYPES[:3]) == []

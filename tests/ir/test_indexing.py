from itertools import combinations_with_replacement

from hypothesis import given
from hypothesis import strategies as st

from chcc.ir.indexing import overlapping


@given(st.lists(st.dictionaries(st.sampled_from("xyz"), st.integers(0, 2)), max_size=8))
def test_no_pair_that_agrees_is_left_out(clauses):
    found = list(overlapping(clauses))
    assert len(found) == len(set(found))
    for i, j in combinations_with_replacement(range(len(clauses)), 2):
        if all(clauses[j].get(place, value) == value for place, value in clauses[i].items()):
            assert (i, j) in found


def test_a_table_has_as_many_pairs_as_rows():
    table = [{"list": "cons", "head": n} for n in range(50)]
    assert list(overlapping(table)) == [(n, n) for n in range(50)]

import pytest

from chcc.frontends.prolog import lower
from chcc.passes.induction.descent import shrinks

DRAIN = """
:- mode final(in, in, out).
final(A, [], A).
final(_, [B|X], R) :- final(B, X, R).
:- mode strike(in, in, out).
strike(_, [], []).
strike(A, [B|X], X) :- A = B.
strike(A, [B|X], [B|Y]) :- A =\\= B, strike(A, X, Y).
:- mode drain(in, out).
drain([], []).
drain([A|X], [M|Z]) :- final(A, X, M), N = M + {offset}, strike(N, [A|X], Y), drain(Y, Z).
false :- drain([], [_|_]).
"""


@pytest.mark.parametrize("offset", [0, 1])
def test_deleting_shortens_a_list_only_if_an_element_is_deleted(offset):
    assert shrinks(lower(DRAIN.format(offset=offset), "drain.pl").module, "drain") == (not offset)

from chcc.frontends.prolog import lower
from chcc.passes.analysis.calls import callees
from chcc.passes.induction.guessing.constructors import smart_laws
from chcc.passes.induction.program.helpers import Helpers
from chcc.passes.totality import totality
from chcc.passes.workspace import Workspace

PROGRAM = """
:- type e ---> nought ; sum(e, e).
:- mode plus(in, in, out).
plus(nought, Q, Q).
plus(sum(A, B), Q, sum(sum(A, B), Q)).
leaves(nought, 1).
leaves(sum(P, Q), M + N) :- leaves(P, M), leaves(Q, N).
false :- plus(_, _, R), leaves(R, 0).
"""


def test_a_smart_constructor_suggests_its_units_and_the_plain_one_in_its_place():
    workspace = Workspace(lower(PROGRAM, "plus.pl").module)
    totality(workspace)
    functions = Helpers(workspace).functions
    assert (functions["plus"].imitated, functions["leaves"].imitated) == (("sum",), ())
    laws = [tuple(map(callees, law)) for law in smart_laws(["plus", "leaves"], functions)]
    assert laws == [*[(["plus"], [])] * 4, (["leaves", "plus"], ["leaves"])]

import pytest
from sequences import workspace

from chcc.ir.sorts import INT
from chcc.ir.terms import TRUE, Var, add
from chcc.passes.induction.program.expressions import result
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.synthesis.bank import operators
from chcc.passes.induction.synthesis.synthesizer import Synthesizer


class Lab:
    def __init__(self, work):
        self.functions = Functions(work.theory, work.sampler.modes, ())
        self.synthesizer = Synthesizer(self.functions, work.sampler)
        self.x, self.y = (Var(name, self.functions["app"].sorts[0]) for name in "XY")

    def __getattr__(self, name):
        function = self.functions[name]
        return lambda *args: result(function, function.outputs[0], args)

    def right_side(self, left, *names, premise=TRUE):
        vocabulary = operators(names, self.functions)
        return next(self.synthesizer.right_sides(left, premise, vocabulary, wide=False), None)


@pytest.fixture(scope="module")
def lab():
    return Lab(
        workspace("false :- flip(X, Y), pour(Y, X, Z), arrange(Z, U), len(U, 7), rising(X, true).")
    )


def test_a_function_is_pushed_through_another(lab):
    found = lab.right_side(lab.flip(lab.app(lab.x, lab.y)), "app", "flip")
    assert found == lab.app(lab.flip(lab.y), lab.flip(lab.x))


def test_an_accumulator_is_explained_but_never_brought_in(lab):
    names = "app", "flip", "pour"
    assert lab.right_side(lab.pour(lab.x, lab.y), *names) == lab.app(lab.flip(lab.x), lab.y)
    assert lab.right_side(lab.flip(lab.x), *names) is None


def test_an_integer_result_is_fitted(lab):
    found = lab.right_side(lab.len(lab.app(lab.x, lab.y)), "app", "len")
    assert found == add(lab.len(lab.x), lab.len(lab.y))


def test_an_equation_may_hold_only_under_a_premise(lab):
    left, names = lab.arrange(lab.x), ("place", "arrange")
    assert lab.right_side(left, *names) is None
    assert lab.right_side(left, *names, premise=lab.rising(lab.x)) == lab.x


def test_arguments_may_commute(lab):
    a, b = Var("A", INT), Var("B", INT)
    found = lab.right_side(lab.place(a, lab.place(b, lab.x)), "place")
    assert found == lab.place(b, lab.place(a, lab.x))

from sequences import workspace

from chcc.ir.sorts import INT
from chcc.ir.terms import App, Var
from chcc.passes.induction.guessing.premises import premises
from chcc.passes.induction.program.expressions import result
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.search.facts import Memo
from chcc.passes.induction.search.subgoal import Subgoal


def suggested(numbers):
    """For a term over a list and so many numbers, where the list is known to be rising."""
    work = workspace("false :- rising(X, true), len(X, 7).  % G")
    functions = Functions(work.theory, work.sampler.modes, ())
    (label,) = work.kernel.labels("G")
    x = Var("X", functions["rising"].sorts[0])
    term = App("f", (x, *(Var(f"N{n}", INT) for n in range(numbers))), INT)
    found = premises(Subgoal(work.kernel.body(label), Memo()), functions, term)
    return found, result(functions["rising"], 1, (x,))


def test_a_test_that_the_subgoal_passes_is_a_premise():
    found, rising = suggested(2)
    assert found == [rising]


def test_a_wide_term_has_none_since_its_variables_have_too_many_orders():
    assert suggested(12)[0] == []

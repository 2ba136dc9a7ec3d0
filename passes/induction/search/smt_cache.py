"""SMT queries about bodies. Attempts repeat each other, so the answers are kept."""

from collections.abc import Iterable

from chcc.ir.terms import Term, not_
from chcc.passes.induction.search.subgoal import equated_data
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.smt import SEARCH_EFFORT, Smt

_QUERY_COST = 20  # in steps, beside one for each formula


class SmtCache:
    """A solver that remembers its answers, and counts its work in steps."""

    def __init__(self, smt: Smt) -> None:
        self.steps = 0
        self._smt = smt
        self._answers: dict[tuple[Term, ...], bool] = {}

    def refutes(self, body: Body, hints: Iterable[Term] = (), patience: int = 1) -> bool:
        """Whether the body's constraints and the hints contradict each other."""
        formulas = [*body.constraints, *hints]
        # The body has already done all that can be done with data that must differ.
        if all(equated_data(not_(formula)) for formula in formulas):
            return False
        if any(v.sort.kind == "data" for found in body.constraints.values() for v in found):
            formulas = [*body.formulas(), *formulas[len(body.constraints) :]]
        query = tuple(formulas)
        if query not in self._answers:
            self.steps += _QUERY_COST + len(query)
            self._answers[query] = self._unsat(query, patience)
        return self._answers[query]

    def _unsat(self, query: tuple[Term, ...], patience: int) -> bool:
        if patience == 1:
            return self._smt.unsat(query)
        self._smt.set_effort(patience * SEARCH_EFFORT)
        answer = self._smt.unsat(query)
        self._smt.set_effort(SEARCH_EFFORT)
        return answer

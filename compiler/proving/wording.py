"""Puts what was found about procedures into words."""

from chcc.frontends.program import CallPresenter, Presenter
from chcc.ir.evaluate import Value
from chcc.passes.findings import StuckCase
from chcc.passes.kernel.contracts.claims import Ends, Holds, RunClaim
from chcc.passes.kernel.contracts.loops import Run
from chcc.trusted.conclusions import Conclusions

_MOST_NAMED = 3


class Wording:
    def __init__(self, presenter: Presenter, conclusions: Conclusions) -> None:
        self._presenter, self._conclusions = presenter, conclusions

    def call(self, run: Run, result: Value = None) -> str | None:
        procedure = self._conclusions.outline.procedures[run.procedure]
        presenter = self._presenter
        return (
            presenter.call(procedure, run.args, result)
            if isinstance(presenter, CallPresenter)
            else None
        )

    def loop(self, run: Run, repeated: Run) -> tuple[str, str]:
        """A call that never returns, and why."""
        call, again = self.call(run) or run.procedure, self.call(repeated) or "one of its calls"
        return call, "it calls itself again" if run == repeated else f"{again} calls itself again"

    def given(self, missing: list[RunClaim]) -> str:
        """Why a goal that has a proof is unknown."""
        spans = {goal.name: goal.span for goal in self._conclusions.goals}
        names = []
        for claim in missing:
            if isinstance(claim, Holds):
                span = spans.get(claim.goal)
                names.append(claim.goal + (f" at line {span.line}" if span else ""))
            else:
                names.append(f"the termination of {self._function(claim)}")
        *shown, last = list(dict.fromkeys(names))[: _MOST_NAMED + 1]
        last = f"{len(set(names)) - _MOST_NAMED} more" if len(shown) == _MOST_NAMED else last
        return f"it holds given {', '.join(shown)}{' and ' * bool(shown)}{last}"

    def stuck(self, case: StuckCase) -> str | None:
        if (call := self.call(case.run)) is None:
            return None
        allowed = [text for run, result in case.calls if (text := self.call(run, result))]
        if not allowed:
            return f"in {call}"
        return "\n".join([f"in {call}, as the contracts allow", *(f"  {each}" for each in allowed)])

    def _function(self, claim: RunClaim) -> str:
        """A function of the source that recurs with the procedure, or else the procedure."""
        assert not isinstance(claim, Holds)
        group = self._conclusions.outline.group[claim.procedure] if isinstance(claim, Ends) else []
        functions = self._conclusions.code.functions
        return next((f.name for f in functions if f.procedure in group), claim.procedure)

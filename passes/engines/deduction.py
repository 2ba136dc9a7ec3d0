"""The engine that follows written proofs and proves termination. It is cheap, so it runs first."""

import time
from collections.abc import Iterator
from dataclasses import replace

from chcc.passes.deduction.explanation import stuck_case
from chcc.passes.deduction.verifier import BUDGETS, Verifier
from chcc.passes.findings import Attempt, Deduction, Finding

_REPORT_SECONDS = 0.25  # between reports, at least: each carries all steps so far


def prove_by_deduction(attempt: Attempt) -> Iterator[Finding]:
    """Go through the program again and again, with a larger budget for what is left each time."""
    verifier = Verifier(attempt.code)
    kernel = verifier.kernel

    def so_far(passes: int) -> Deduction:
        loops = tuple(verifier.termination.loops)
        claims, stuck = kernel.claims.copy(), bool(verifier.stuck)
        return Deduction(tuple(kernel.log), claims, loops, passes, stuck=stuck)

    if attempt.memory:
        verifier.recall(attempt.memory, attempt.wanted)
        yield replace(so_far(0), recalled=True)
    for passes, budget in enumerate(BUDGETS):
        due = time.monotonic() + _REPORT_SECONDS
        for _ in verifier.run(budget, attempt.decided, attempt.wanted):
            if (now := time.monotonic()) > due:
                yield so_far(passes)
                due = time.monotonic() + max(_REPORT_SECONDS, 10 * (time.monotonic() - now))
        if attempt.explain and not passes:
            cases = (stuck_case(kernel, verifier.prices, place) for place in verifier.stuck)
            yield from filter(None, cases)
        yield so_far(passes + 1)

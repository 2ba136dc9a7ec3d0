"""The engines that call a solver of their own, so that chcc answers whatever those can."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from chcc.ir.diagnostics import CompileError
from chcc.passes.engines.horn import Try, consult
from chcc.passes.findings import BOUNDED, Attempt, Finding
from chcc.solvers.registry import horn_solver


def unroll_with_z3(attempt: Attempt) -> Iterator[Finding]:
    """Z3's bounded engine. It is apart from Spacer because it can crash or overrun its time."""
    return consult(replace(attempt, solver=horn_solver("z3")), [Try(True, BOUNDED, 0.3)])


def solve_with_eldarica(attempt: Attempt) -> Iterator[Finding]:
    """It finds nothing if Eldarica is not installed. Java starts slowly, so the tries are long."""
    with suppress(CompileError):
        tries = Try(True, 0, 0.7), Try(False, 0, 1.0), Try(True, 1, 1.0)
        yield from consult(replace(attempt, solver=horn_solver("eldarica")), tries)

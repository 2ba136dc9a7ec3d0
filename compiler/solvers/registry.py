"""Finds a Horn solver by its name."""

from chcc.ir.diagnostics import CompileError
from chcc.ir.module import Module
from chcc.passes.findings import HornAnswer, HornSolver


def horn_solver(name: str) -> HornSolver:
    """The solver `z3` or `eldarica`. Raises `CompileError` if it is not installed."""
    if name == "z3":
        return _spacer
    if name == "eldarica":
        from chcc.solvers.eldarica import Eldarica
        from chcc.solvers.installation import find_eldarica

        if command := find_eldarica():
            return Eldarica((str(command),))
        message = "Eldarica is not installed: run `chcc setup eldarica`, or set CHCC_ELDARICA"
        raise CompileError("missing-solver", message)
    raise CompileError("usage", f"unknown solver `{name}`: there are `z3` and `eldarica`")


def _spacer(module: Module, seconds: float, variant: int = 0) -> HornAnswer:
    """Most runs never ask a Horn solver, so it and the reader of its replies load only here."""
    from chcc.solvers.spacer import solve

    return solve(module, seconds, variant)

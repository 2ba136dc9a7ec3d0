"""Horn solvers. What they answer is not trusted: models are checked, and refutations replayed."""

from chcc.solvers.registry import horn_solver

__all__ = ["horn_solver"]

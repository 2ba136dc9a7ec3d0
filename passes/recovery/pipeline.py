"""The recovery passes, and the order in which they help each other most."""

from chcc.passes.recovery.arithmetic import Arithmetic
from chcc.passes.recovery.cleanup import drop_dead_clauses, prune
from chcc.passes.recovery.encodings import recover_types
from chcc.passes.recovery.equality import guess_equality
from chcc.passes.recovery.forms import Closer, Guesser
from chcc.passes.recovery.inlining import inline_calls
from chcc.passes.recovery.tables import guess_table
from chcc.passes.workspace import Workspace

__all__ = ["inline", "recover", "recover_arithmetic", "recover_equality", "recover_types"]


def recover(workspace: Workspace, nonlinear: bool = False) -> None:
    """Run all recovery passes. With `nonlinear`, also find products and variable divisors."""
    prune(workspace)
    recover_types(workspace)
    _simplify(workspace, guess_equality, guess_table, Arithmetic(nonlinear).guess)


def recover_equality(workspace: Workspace) -> None:
    """Replace predicates that spell out equality or disequality by the constraint."""
    Closer(workspace, [guess_equality]).close()


def recover_arithmetic(workspace: Workspace, nonlinear: bool = False) -> None:
    """Replace recursive predicates on numbers by their closed forms."""
    Closer(workspace, [guess_table, Arithmetic(nonlinear).guess]).close()


def inline(workspace: Workspace) -> None:
    """Inline what does not multiply clauses, and drop the clauses that add nothing."""
    _simplify(workspace, guess_table)


def _simplify(workspace: Workspace, *guessers: Guesser) -> None:
    closer = Closer(workspace, guessers)
    closer.close()
    seen: set[int | None] = set()
    while drop_dead_clauses(workspace, seen) | inline_calls(workspace):
        prune(workspace)
        closer.close()
    prune(workspace)

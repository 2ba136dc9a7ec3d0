"""The recovery passes, and the order in which they help each other most."""

from functools import partial

from chcc.passes.recovery.arithmetic import guess_arithmetic
from chcc.passes.recovery.cleanup import drop_dead_clauses, empty_dead_blocks, prune_unreachable
from chcc.passes.recovery.encodings import lift_datatypes
from chcc.passes.recovery.equality import guess_equality
from chcc.passes.recovery.forms import ClosedFormRewriter, FormGuesser
from chcc.passes.recovery.inlining import inline_calls
from chcc.passes.recovery.naturals import recover_naturals
from chcc.passes.recovery.subsumption import drop_subsumed
from chcc.passes.recovery.tables import guess_table
from chcc.passes.workspace import Workspace


def recover(workspace: Workspace, nonlinear: bool = False) -> None:
    """Run all recovery passes. With `nonlinear`, also find products and variable divisors."""
    prune_unreachable(workspace)
    empty_dead_blocks(workspace)
    lift_datatypes(workspace)
    _simplify(
        workspace, guess_equality, guess_table, partial(guess_arithmetic, nonlinear=nonlinear)
    )
    recover_naturals(workspace)


def recover_types(workspace: Workspace) -> None:
    """Give encoded numbers, truth values and tuples the sorts that they stand for."""
    lift_datatypes(workspace)
    recover_naturals(workspace)


def recover_equality(workspace: Workspace) -> None:
    """Replace predicates that spell out equality or disequality by the constraint."""
    ClosedFormRewriter(workspace, [guess_equality]).close()


def recover_arithmetic(workspace: Workspace, nonlinear: bool = False) -> None:
    """Replace recursive predicates on numbers by their closed forms."""
    ClosedFormRewriter(
        workspace, [guess_table, partial(guess_arithmetic, nonlinear=nonlinear)]
    ).close()


def inline(workspace: Workspace) -> None:
    """Inline what does not multiply clauses, and drop the clauses that add nothing."""
    _simplify(workspace, guess_table)


def _simplify(workspace: Workspace, *guessers: FormGuesser) -> None:
    """Find closed forms, drop clauses and inline calls in turn, until none of these applies."""
    rewriter = ClosedFormRewriter(workspace, guessers)
    rewriter.close()
    # A clause that changes gets a new label, so labels tell what needs no second look.
    alive: set[int | None] = set()
    distinct: set[tuple[int | None, ...]] = set()
    while True:
        prune_unreachable(workspace)
        dropped = drop_dead_clauses(workspace, alive) | drop_subsumed(workspace, distinct)
        if not inline_calls(workspace) and not dropped:
            return
        rewriter.close()

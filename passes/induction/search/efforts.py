"""How hard a search may try."""

from typing import NamedTuple


class Effort(NamedTuple):
    """The limits of one search."""

    depth: int  # nested inductive splits
    tests: int  # nested splits on conditions
    breadth: tuple[int, ...]  # the inductive splits to try at each depth; further down, one
    steps: int  # in all; no one choice of the first split may take them all
    level_uses: bool = False  # whether another statement may be used on calls that are no lower
    in_step: bool = True  # whether any call that takes the split value apart may descend
    modular: bool = False  # whether a recursive case knows its callees by their lemmas alone
    rounds: int = 5  # of matching, in one subgoal
    calls: int = 90  # in a body, beyond which no lemma may add more
    parts: int = 500  # matches, calls and constraints: the cost of a step grows with the body
    patience: int = 1  # of the SMT solver, as a multiple of the usual

    def breadth_at(self, depth: int) -> int:
        if depth >= self.depth:
            return 0
        return self.breadth[depth] if depth < len(self.breadth) else 1


LEVELS = (  # a claim is attempted with each in turn
    Effort(depth=2, tests=6, breadth=(2,), steps=3_000),
    Effort(depth=4, tests=8, breadth=(4, 2), steps=9_000),
    Effort(depth=6, tests=12, breadth=(4, 2, 2), steps=40_000),
)
# More uses of a hypothesis may crowd out the one that a plain induction needs, so that goes first.
PLAIN = LEVELS[0]._replace(in_step=False)
GLANCE = PLAIN._replace(steps=300)
MUTUAL = LEVELS[1]._replace(level_uses=True)
NO_SPLITS = Effort(depth=0, tests=0, breadth=(), steps=300)
COROLLARY = NO_SPLITS._replace(steps=3_000, rounds=10)
# For a function that composes others, each of which has a lemma that says enough.
LAWFUL = Effort(2, 6, (2,), 60_000, rounds=40, calls=700, parts=2_000, patience=20)
MODULAR = LAWFUL._replace(depth=1, breadth=(1,), modular=True)

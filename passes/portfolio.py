"""The engines that race on an input, in order of priority.

Each is a function that takes an `Attempt`, and yields its `Finding`s as it makes them.
"""

from typing import NamedTuple


class Engine(NamedTuple):
    """A search for proofs or for counterexamples, which runs in a process of its own."""

    name: str
    strategy: str  # "module:function", imported only by the process that runs it
    weight: int  # its share of the processors


Entrant = Engine  # its name in the first release

# It runs first, and only on a program that has procedures. The others start from what it proves.
DEDUCTION = Engine("deduction", "chcc.passes.engines.deduction:prove_by_deduction", 4)
# With a cache, it replays what earlier runs found before any engine searches.
RECALL = Engine("cache", "", 4)

ENGINES = (
    DEDUCTION,
    Engine("refute", "chcc.passes.refute:refute", 2),
    Engine("induction", "chcc.passes.engines.induction:prove_by_induction", 4),
    Engine("abstraction", "chcc.passes.engines.abstraction:prove_by_abstraction", 4),
    Engine("horn", "chcc.passes.engines.horn:solve_directly", 2),
)

"""The strategies that race on an input, in order of priority.

Each is a function that takes an `Attempt`, and yields its `Finding`s as it makes them.
"""

from typing import NamedTuple


class Entrant(NamedTuple):
    name: str
    strategy: str  # "module:function", imported only by the process that runs it
    weight: int  # its share of the processors


ENTRANTS = (
    Entrant("refute", "chcc.passes.refute:refute", 2),
    Entrant("induction", "chcc.passes.induction.strategy:prove", 4),
    Entrant("abstraction", "chcc.passes.abstraction.strategy:prove", 4),
    Entrant("horn", "chcc.passes.horn:solve_directly", 2),
)

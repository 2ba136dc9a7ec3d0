"""What analyses and searches found out about one program, kept to spare them a second run."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from chcc.ir.module import Clause, Slice
from chcc.passes.analysis.solver_cache import SolverCache
from chcc.passes.kernel.steps import Script

if TYPE_CHECKING:
    from chcc.passes.analysis.integer_types import IntegerTypes
    from chcc.passes.sampling.samples import Sampler


class ScriptKey(NamedTuple):
    """All that a pass's rewriting of a clause depends on, beside the program."""

    pass_name: str
    statements: tuple[str, ...]  # the goals of the slice, or the lemmas to inject
    clause: Clause  # without its label


@dataclass
class AnalysisCache:
    """The cache of a workspace. A step that changes the program empties it.

    Every entry can be computed again from the IR, so a dump needs none, and no proof rests on one.
    """

    solvers: SolverCache = field(default_factory=SolverCache)
    sampler: "Sampler | None" = None
    sampled: dict[str, list[Clause]] = field(default_factory=dict)  # the sampler's program
    plausible: dict[str, bool] = field(default_factory=dict)  # whether sample runs spare a goal
    integer_types: "dict[Slice, IntegerTypes]" = field(default_factory=dict)
    certified: bool = False  # whether `totality` has run
    scripts: dict[ScriptKey, Script] = field(default_factory=dict)  # found by this derivation
    rehearsed: dict[ScriptKey, Script] = field(default_factory=dict)  # by an attempt, for it

    def fork(self) -> "AnalysisCache":
        """Two forks may give one name to different predicates, so they share no entry about one."""
        return replace(self, integer_types={}, scripts={})

    def reseed(self) -> None:
        """Drop the tools whose answers depend on earlier questions, as a replay would lack them."""
        self.solvers, self.sampler = SolverCache(), None

"""The entrants of a race, each with its share of the cores and its place at the start."""

from dataclasses import dataclass
from itertools import chain

from chcc.ir.module import Module
from chcc.options import Options
from chcc.passes.analysis.independence import independent_parts
from chcc.passes.portfolio import (
    ABSTRACTION,
    ASSISTANT,
    DEDUCTION,
    DIVISIBLE,
    ELDARICA,
    HORN,
    RECALL,
    Engine,
    has_contracts,
    line_up,
)
from chcc.proving.processes import Child
from chcc.results import AttemptResult

HEAD_START_SECONDS = 0.05  # of each engine over the next, so that easy inputs start few of them
_CONTRACTS_SECONDS = 0.7  # for which abstraction has a core to itself, if there are contracts
_ASSISTANT_SECONDS = 0.15  # for which its assistant has another
_REWARD_SECONDS = 0.015  # that an engine is forgiven for each goal of its part that it proves

_REFUTER = "chcc.passes.refute"  # its counterexamples come shrunk


@dataclass
class Runner:
    """An engine's place in the race, and its process once that has started."""

    engine: Engine
    handicap: float
    share: float
    part: tuple[str, ...] = ()  # the goals that it is confined to, if any
    child: Child | None = None
    running: bool = False
    seconds: float = 0.0
    fault: str | None = None
    result: AttemptResult | None = None
    given: tuple[str, ...] = ()  # the goals that it has as axioms

    @property
    def standing(self) -> float:
        """The engines with the least run next."""
        return self.handicap + self.seconds / self.share

    @property
    def deduces(self) -> bool:
        return self.engine.strategy == DEDUCTION.strategy

    @property
    def refutes(self) -> bool:
        return self.engine.strategy.startswith(_REFUTER)

    def reward(self, goals: int) -> None:
        """Of the engines that share many goals, the quickest at them is to keep the cores."""
        if self.part:
            self.handicap -= _REWARD_SECONDS * goals / self.share


def runners_for(
    module: Module, options: Options, has_procedures: bool, cached: bool
) -> list[Runner]:
    engines = [engine for engine in options.entrants if has_procedures or engine != DEDUCTION]
    if options.solver == ELDARICA.name and HORN in engines:  # which then calls it
        engines = [engine for engine in engines if engine != ELDARICA]
    engines = line_up(engines, module)
    total = sum(engine.weight for engine in engines)
    whole = cached or options.trace_dir  # both know an engine by its name
    dealt = [] if whole else _dealt(module, options.cores)
    has_lead = options.cores > 1 and not dealt and has_contracts(module)
    runners: list[Runner] = []
    for number, engine in enumerate(engines):
        parts = dealt if dealt and engine.name in DIVISIBLE else [()]
        share = engine.weight * len(engines) / total / len(parts)
        lead = _CONTRACTS_SECONDS / share if has_lead and engine == ABSTRACTION else 0
        runners += (Runner(engine, number * HEAD_START_SECONDS - lead, share, p) for p in parts)
        if lead and not whole:
            runners.append(Runner(ASSISTANT, -_ASSISTANT_SECONDS / share, share))
    return runners + [Runner(RECALL, 0.0, 1.0)] * cached


def _dealt(module: Module, cores: int) -> list[tuple[str, ...]]:
    """The goals of the independent parts, dealt out to the cores; none if that gives just one."""
    parts = independent_parts(module)
    count = min(cores, len(parts))
    return [tuple(chain(*parts[n::count])) for n in range(count)] if count > 1 else []

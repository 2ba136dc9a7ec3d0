"""The settings of a proof attempt."""

from typing import Literal

from chcc.ir.diagnostics import CompileError
from chcc.ir.records import record
from chcc.machine import cores
from chcc.passes.portfolio import ENGINES, Engine


@record
class Options:
    timeout: float = 60.0  # wall-clock seconds for a whole file
    jobs: int | None = None  # processes at work at once; by default one for each core
    memory_limit: float | None = None  # resident megabytes for the attempts on one file
    solver: Literal["z3", "eldarica"] = "z3"
    goals: tuple[str, ...] = ()  # the goals to report on; by default all
    explain: bool = False
    certificate: bool = False
    verdict_only: bool = False  # stop at the first refutation
    entrants: tuple[Engine, ...] = ENGINES
    trace_dir: str | None = None  # where the engines write their passes, for `proving.tracing`
    total: bool = False  # make termination a goal of each function
    cache: str | None = None  # a directory that keeps proofs between runs
    evidence: bool = False  # keep the findings behind the verdicts in the report
    tuning: tuple[tuple[str, str], ...] = ()  # Z3's options for Spacer, with their values

    def __post_init__(self) -> None:
        for name in ("timeout", "jobs", "memory_limit"):
            if (value := getattr(self, name)) is not None and not value > 0:
                raise CompileError("usage", f"{name} must be positive, not {value}")

    @property
    def cores(self) -> int:
        return self.jobs or cores()

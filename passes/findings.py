"""What engines report to the portfolio, and what they are given."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Literal, Protocol, TypeAlias

from chcc.ir.evaluate import Refutation
from chcc.ir.module import Clause, Interpretation, Module
from chcc.passes.instrumentation import Observer
from chcc.passes.kernel.steps import Step


@dataclass(frozen=True)
class Proof:
    """Kernel steps that start from the input module and leave `goals` proved."""

    goals: tuple[str, ...]
    steps: tuple[Step, ...]
    lemmas: tuple[Clause, ...] = ()  # what `--explain` shows: contracts, and helpers' rules
    vocabulary: Module = field(default_factory=Module)  # declares what `lemmas` mention


@dataclass(frozen=True)
class Countermodel:
    """A refutation, and kernel steps which prove the axioms that concern its tables.

    The steps start from `chcc.ir.unknowns.interpreted`. With no such axiom, a refutation will do.
    """

    refutation: Refutation
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Stuck:
    """Where an attempt on a goal gave up, for `--explain`."""

    goal: str
    hint: str
    clause: Clause | None = None
    vocabulary: Module = field(default_factory=Module)


Finding: TypeAlias = Proof | Refutation | Countermodel | Stuck


@dataclass(frozen=True)
class HornAnswer:
    """A Horn solver's word. Nothing in it is trusted."""

    status: Literal["sat", "unsat", "unknown"]
    model: tuple[Interpretation, ...] = ()
    refutation: Refutation | None = None


class HornSolver(Protocol):
    def __call__(self, module: Module, seconds: float, variant: int = 0) -> HornAnswer:
        """Solve within `seconds`. Each `variant` is another configuration of the solver."""
        ...


@dataclass(frozen=True)
class Attempt:
    """The setting of one engine's run."""

    module: Module
    solver: HornSolver
    seconds: float  # for sharing out time; the portfolio enforces the limit
    settled: Callable[[], Collection[str]] = frozenset  # the goals that anyone has settled so far
    refuted: Callable[[], Collection[str]] = frozenset  # those of them that are false
    wanted: tuple[str, ...] = ()  # the goals to work on, if not all; the others are just lemmas
    explain: bool = False  # whether anyone will read a proof's lemmas
    observers: tuple[Observer, ...] = ()  # for the engine's workspace

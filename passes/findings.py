"""What engines report to the portfolio, and what they are given."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from typing import Literal, Protocol, TypeAlias

from chcc.ir.evaluate import Refutation, Value
from chcc.ir.module import Clause, Interpretation, Module
from chcc.ir.procedures import Code
from chcc.ir.records import record
from chcc.passes.instrumentation import Observer
from chcc.passes.kernel.contracts.claims import Claims
from chcc.passes.kernel.contracts.kernel import ContractKernel
from chcc.passes.kernel.contracts.loops import Run
from chcc.passes.kernel.contracts.steps import Follow
from chcc.passes.kernel.steps import Step


@dataclass(frozen=True)
class Proof:
    """Kernel steps that start from the input module and leave `goals` proved."""

    goals: tuple[str, ...]
    steps: tuple[Step, ...]
    lemmas: tuple[Clause, ...] = ()  # what `--explain` shows: contracts, and helpers' rules
    vocabulary: Module = field(default_factory=Module)  # declares what `lemmas` mention
    given: tuple[str, ...] = ()  # the goals that the steps have as axioms; the scheduler sets it


@record
class Deduction:
    """All that has been found so far by following a program's procedures."""

    steps: tuple[Follow, ...]
    claims: Claims  # as those steps leave them
    loops: tuple[Run, ...]  # calls that never return
    passes: int  # how many times it has been through the program
    recalled: bool = False  # whether all its steps are from an earlier run
    stuck: bool = False  # whether it has failed on some check


@record
class StuckCase:
    """Inputs on which a goal fails, if some calls return what is not ruled out for them."""

    goal: str
    run: Run
    calls: tuple[tuple[Run, Value], ...]


@record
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


@record
class Evidence:
    """The findings that a file's verdicts rest on."""

    proofs: tuple[Proof, ...] = ()
    countermodels: tuple[Countermodel, ...] = ()
    deduction: tuple[Follow, ...] = ()
    deduced: tuple[str, ...] = ()  # the goals that follow from it, and from the proofs
    loops: tuple[Run, ...] = ()


Finding: TypeAlias = Proof | Refutation | Countermodel | Stuck | Deduction | StuckCase


@record
class HornAnswer:
    """A Horn solver's word. Nothing in it is trusted."""

    status: Literal["sat", "unsat", "unknown"]
    model: tuple[Interpretation, ...] = ()
    refutation: Refutation | None = None


# Variants that Z3 has: one generalizes lemmas to all indices, and one only unrolls.
QUANTIFYING, BOUNDED = 4, 5


class HornSolver(Protocol):
    def __call__(self, module: Module, seconds: float, variant: int = 0) -> HornAnswer:
        """Solve within `seconds`. Each `variant` is another configuration of the solver."""
        ...


class Memory(Protocol):
    """What earlier runs found by following the procedures."""

    @property
    def abandoned(self) -> Collection[str]:
        """The goals on which they failed."""
        ...

    def restore(self, kernel: ContractKernel, names: Iterable[str], goals: Collection[str]) -> None:
        """Have the kernel take their steps about these procedures, as far as `goals` need them."""
        ...

    def rounds(self, procedure: str) -> int:
        """With how many of the budgets they failed to show that it ends."""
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
    code: Code = field(default_factory=Code)  # the program's procedures
    decided: Callable[[], Collection[str]] = frozenset  # the goals with a verdict on the source
    memory: Memory | None = None
    part: tuple[str, ...] = ()  # if given, the only goals that are of use even as lemmas

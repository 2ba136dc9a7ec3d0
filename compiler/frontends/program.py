"""What a frontend returns: the clauses, and the way back to the source's own terms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, runtime_checkable

from chcc.ir.diagnostics import Note, Span
from chcc.ir.evaluate import Refutation, Value
from chcc.ir.module import Clause, Module
from chcc.ir.procedures import Code, Procedure
from chcc.ir.records import record


@record
class Counterexample:
    """A refuted goal, written in the input's language."""

    summary: str  # one line: `quicksort(List(1, 0))`, or `L = [1,0], S = [1,0]`
    values: tuple[tuple[str, str], ...] = ()  # the source's names with their values
    details: tuple[str, ...] = ()  # further lines: the result, what fails, the derivation


class Presenter(Protocol):
    """Translates the prover's findings back. It must pickle."""

    def counterexample(self, refutation: Refutation) -> Counterexample | None:
        """Show a replayed refutation, or `None` if the source's semantics do not confirm it.

        That can happen only where the lowering over-approximates.
        """
        ...

    def lemma(self, clause: Clause, module: Module) -> str:
        """Show a headless clause as a contract, or a rule as a helper's definition.

        `module` declares its predicates and datatypes, of which passes may have added some.
        """
        ...


@runtime_checkable
class CallPresenter(Protocol):
    """A presenter that can also show the runs of procedures."""

    def call(self, procedure: Procedure, args: Sequence[Value], result: Value = None) -> str | None:
        """Show a call, or that it has a result. `None` if the source has no word for it."""
        ...


class Text(NamedTuple):
    text: str
    name: str


class Settings(NamedTuple):
    """What a frontend may need beside the text. Only that of Scala does."""

    project: tuple[Text, ...] = ()  # the files that were given together with it
    source_path: tuple[Text, ...] = ()  # files that are read, but not verified
    strict_arithmetic: bool = False

    @property
    def files(self) -> list[str]:
        return [each.name for each in (*self.project, *self.source_path)]


@record
class Skipped:
    """A function that could not be read. `span` is the place of the reason."""

    name: str
    span: Span
    message: str
    obligations: bool = True  # whether it may have any, which then went unchecked


@record
class Remark:
    """What the frontend knows of a goal, beyond its clauses."""

    assumptions: tuple[str, ...] = ()
    ending: tuple[str, ...] = ()  # the proofs of laws that it uses, which count only if they end
    undecidable: str | None = None  # why nothing can settle it
    auxiliary: bool = False  # whether it is another file's, and here only to serve as a lemma


@dataclass(frozen=True)
class Program:
    """A lowered input. If `module` is satisfiable, everything that the source claims holds."""

    module: Module
    presenter: Presenter
    exact: bool = True  # whether the converse holds too
    warnings: tuple[Note, ...] = ()
    functions: tuple[tuple[str, str], ...] = ()  # a source function, and a predicate of it
    relations: tuple[tuple[str, str], ...] = ()  # more of those, which count if all must end
    searches: bool = False  # whether a run tries in turn the values that nothing determines
    code: Code | None = None  # its procedures, if the source says more than its clauses do
    negated: bool = False  # whether the source denies its goals, so that `unsat` is their proof
    persists: bool = False  # whether a goal that cannot be proved may still be refuted
    skipped: tuple[Skipped, ...] = ()
    remarks: Mapping[str, Remark] = field(default_factory=dict)  # by goal
    settings: Settings = field(default_factory=Settings)  # with the other files that it needed

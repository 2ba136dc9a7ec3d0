"""The hooks through which dumps, timings and counters see a derivation."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from chcc.ir.module import Module
from chcc.ir.records import record

if TYPE_CHECKING:  # an easy refutation need not load the kernel
    from chcc.passes.kernel.kernel import Entry


@record
class PassRun:
    """One run of one pass."""

    name: str
    before: Module
    after: Module
    log: "tuple[Entry, ...]"  # the kernel steps that it took
    counters: Mapping[str, int]
    seconds: float

    @property
    def changed(self) -> bool:
        return self.before != self.after


class Observer:
    """Watches a pipeline. Override what you need."""

    def start(self, module: Module) -> None:
        """An engine begins, on this input."""

    def before(self, name: str, module: Module) -> None:
        pass

    def after(self, run: PassRun) -> None:
        pass

    def part(self, number: int) -> "Observer":
        """The pipeline begins on one part of a large input. Return the observer to watch it."""
        return self

    def attempt(self, title: str) -> "Observer | None":
        """A speculative attempt begins. Return an observer to watch its passes too."""
        return None

    def note(self, text: str) -> None:
        """A search says how it fares, or why it is stuck."""

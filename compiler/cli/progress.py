"""A line at the foot of the terminal that says what a long run is doing."""

import time
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 1.0


class ProgressLine:
    def __init__(self) -> None:
        self._started = time.monotonic()
        self._display: Progress | None = None

    def show(self, text: str) -> None:
        """A run that is still young shows nothing."""
        elapsed = time.monotonic() - self._started
        if elapsed >= _QUIET_SECONDS:
            self._display = self._display or _start_display()
            (task,) = self._display.task_ids
            self._display.update(task, description=f"{elapsed:.0f} s  {text}", refresh=True)

    def clear(self) -> None:
        if self._display:
            self._display.stop()
            self._display = None


def _start_display() -> "Progress":
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn

    display = Progress(
        SpinnerColumn(),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        auto_refresh=False,  # its thread would keep this process from forking
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    display.add_task("")
    display.start()
    display.console.show_cursor()  # no one would bring it back after a kill
    return display

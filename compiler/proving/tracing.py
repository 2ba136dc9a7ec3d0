"""Carries what an engine's observer sees out of the engine's process, by way of a file.

Each event is written as it happens, so the trace of an engine that was killed is whole.
"""

import hashlib
import pickle
import time
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

from chcc.ir.module import Module
from chcc.passes.instrumentation import Observer, PassRun


def trace_file(folder: str, input_name: str, engine: str) -> Path:
    return Path(folder, hashlib.sha256(repr((input_name, engine)).encode()).hexdigest())


class _Writer:
    """Appends events to a file. They share one pickler, and so the clauses that they have alike."""

    def __init__(self, path: Path) -> None:
        self.numbers = count()
        self._stream = path.open("wb", buffering=0)
        self._pickler = pickle.Pickler(self._stream)

    def write(self, *event: object) -> None:
        self._pickler.dump((time.process_time(), *event))


class TraceRecorder(Observer):
    """Writes down the passes of an engine, or of one of its attempts."""

    def __init__(self, target: Path | _Writer) -> None:
        self._writer = _Writer(target) if isinstance(target, Path) else target
        self._number = next(self._writer.numbers)
        self._started = 0.0

    def start(self, module: Module) -> None:
        self._writer.write(self._number, "start", module)

    def before(self, name: str, module: Module) -> None:
        self._writer.write(self._number, "before", name, module)
        self._started = time.process_time()

    def after(self, run: PassRun) -> None:
        # The clock on the wall goes on while an engine waits for its turn.
        seconds = time.process_time() - self._started
        self._writer.write(self._number, "after", replace(run, seconds=seconds))

    def attempt(self, title: str) -> Observer:
        self._writer.write(self._number, "attempt", title)
        return TraceRecorder(self._writer)

    def note(self, text: str) -> None:
        self._writer.write(self._number, "note", text)


def play_trace(path: Path, observer: Observer, seconds: float) -> None:
    """Show an observer the trace of an engine that ran for so long.

    A pass that never ended is shown as a run that changed nothing, with a note that says so.
    """
    observers, unfinished = [observer], dict[int, PassRun]()
    # The engine may not have begun to write, or may have been killed in the midst of an event.
    with suppress(FileNotFoundError, EOFError, pickle.UnpicklingError), path.open("rb") as stream:
        unpickler = pickle.Unpickler(stream)
        while True:
            when, number, method, *arguments = unpickler.load()
            result = getattr(observers[number], method)(*arguments)
            if method == "attempt":
                observers.append(result or Observer())
            elif method == "before":
                name, module = arguments
                unfinished[number] = PassRun(name, module, module, (), {}, max(seconds - when, 0))
            elif method == "after":
                del unfinished[number]
    for number, run in unfinished.items():
        observers[number].after(run)
        observers[number].note(f"stopped in {run.name}")

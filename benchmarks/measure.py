"""Runs one command under a deadline, and measures its whole process tree."""

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import psutil

UNIT = (sys.executable, "-c", "import z3")
CHCC = (sys.executable, "-m", "chcc")

_SAMPLE_SECONDS = 0.1
_KEPT_BYTES = 4096


class Measurement(NamedTuple):
    output: str  # the start of standard output
    status: int | None  # the exit status, or `None` if it had to be killed
    seconds: float
    megabytes: float


def measure(
    command: Sequence[str],
    deadline: float,
    cores: Sequence[int] = (),
    stop: threading.Event | None = None,
) -> Measurement:
    """Run `command` on `cores`, and kill all that is left of it at the deadline or on `stop`.

    Peak memory is the tree's largest sampled sum, in which shared pages count once, or the
    size of its largest process if that is more.
    """
    with tempfile.TemporaryFile() as output:
        pinned = ["taskset", "-c", ",".join(map(str, cores))] if cores else []
        start = time.perf_counter()
        process = subprocess.Popen(
            [*pinned, *command],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        watcher = _Watcher(process.pid, start + deadline, stop or threading.Event())
        watcher.start()
        try:
            status = process.wait()
            seconds = time.perf_counter() - start
        finally:
            watcher.finished.set()
            watcher.join()
            process.wait()
        output.seek(0)
        text = output.read(_KEPT_BYTES).decode(errors="replace")
    return Measurement(text, None if watcher.killed else status, seconds, watcher.peak / 2**20)


class _Watcher(threading.Thread):
    def __init__(self, pid: int, deadline: float, stop: threading.Event) -> None:
        super().__init__()
        self.finished = threading.Event()
        self.killed = False
        self.peak = 0
        self._root = psutil.Process(pid)
        self._tree = {self._root}
        self._deadline = deadline
        self._abandon = stop

    def run(self) -> None:
        pause = _SAMPLE_SECONDS / 16  # short runs get samples too
        while not self.finished.wait(pause):
            pause = min(2 * pause, _SAMPLE_SECONDS)
            self._sample()
            if time.perf_counter() > self._deadline or self._abandon.is_set():
                self.killed = True
                break
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._root.pid, signal.SIGKILL)
        for process in self._tree:  # some may have left the group
            with suppress(psutil.Error):
                process.kill()

    def _sample(self) -> None:
        with suppress(psutil.Error):
            self._tree.update(self._root.children(recursive=True))
        self._tree = {process for process in self._tree if process.is_running()}
        total = 0
        for process in self._tree:
            with suppress(psutil.Error):
                memory = process.memory_full_info()
                total += getattr(memory, "pss", memory.rss)
                self.peak = max(self.peak, total, memory.rss)


def median_seconds(commands: Sequence[Sequence[str]], repeats: int) -> list[float]:
    """The median whole-process times of commands that must succeed, after a round to warm up.

    They take turns, so that a drift in the machine's load meets them all alike.
    """
    rounds = [[_seconds(command) for command in commands] for _ in range(repeats + 1)]
    return [statistics.median(times) for times in zip(*rounds[1:])]


def unit(repeats: int = 9) -> float:
    """U, in seconds: the time of `python -c "import z3"`. It makes machines comparable."""
    return median_seconds([UNIT], repeats)[0]


def _seconds(command: Sequence[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start

"""`chcc verify --watch`: verifies again whenever an input is saved.

It polls. A library's watcher would bring a thread, and a process with threads cannot fork.
"""

import os
import signal
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from tempfile import TemporaryDirectory

from chcc.cli.entry import SIGNALLED
from chcc.cli.terminal import Terminal
from chcc.inputs import Source
from chcc.ir.diagnostics import CompileError
from chcc.projects import expand

_POLL_SECONDS = 0.2
_SETTLE_SECONDS = 0.05  # an editor may save in several steps

Snapshot = dict[str, tuple[int, int, int]]


class Watcher:
    """Follows files, and the inputs under folders, from the moment that it is made."""

    def __init__(self, names: Sequence[str], language: str | None) -> None:
        self._names, self._language = names, language
        self._seen = self._snapshot()
        self._due, self._changed = 0.0, False

    def changed(self) -> bool:
        if not self._changed and (now := time.monotonic()) >= self._due:
            self._changed = self._snapshot() != self._seen
            # In a large tree, looking must not take much of the time.
            self._due = now + max(_POLL_SECONDS, 10 * (time.monotonic() - now))
        return self._changed

    def wait(self) -> None:
        """Until the inputs have changed, and are at rest."""
        while not self.changed():
            time.sleep(_POLL_SECONDS)
        while (snapshot := self._snapshot()) != self._seen:
            self._seen = snapshot
            time.sleep(_SETTLE_SECONDS)
        self._changed = False

    def _snapshot(self) -> Snapshot:
        found: Snapshot = {}
        for name in self._names:
            with suppress(CompileError):
                for source in expand(Source(name, None, self._language)):
                    with suppress(OSError):
                        status = os.stat(source.name)
                        found[source.name] = status.st_mtime_ns, status.st_size, status.st_ino
        return found


def watch(options: Namespace, terminal: Terminal, verify: Callable[[Namespace], int]) -> int:
    """Ends only by a signal. A run is dropped once its `superseded` is true."""
    if "-" in options.files:
        raise CompileError("usage", "--watch needs files, not standard input")
    for name in options.files:
        if not os.path.exists(name):
            raise CompileError("usage", f"cannot watch {name}: it does not exist")
    with ExitStack() as cleanup:
        options.cache = options.cache or cleanup.enter_context(TemporaryDirectory(prefix="chcc-"))
        _end_on_sigterm(cleanup)
        watcher = Watcher([*options.files, *options.source_path], options.language)
        options.superseded = watcher.changed
        while True:
            try:
                if (code := verify(options)) > SIGNALLED:
                    return code
            except CompileError as error:
                terminal.error(error)
            if not watcher.changed():
                terminal.err(("Watching for changes. Ctrl-C ends it.", "dim"))
            watcher.wait()
            terminal.err((f"{time.strftime('%X')}: verifying again", "bold"))
            options.started = time.monotonic()


def _end_on_sigterm(cleanup: ExitStack) -> None:
    """By an exception, so that a temporary cache is removed."""
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(SIGNALLED + number))
    cleanup.callback(signal.signal, signal.SIGTERM, previous)

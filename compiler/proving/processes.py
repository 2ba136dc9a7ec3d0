"""Child processes that stream results, can be paused, and never outlive their parent.

Each child leads a process group, so a signal reaches the programs that it started too. One that
leaves the group must end by itself when the child does.
"""

import gc
import os
import pickle
import select
import signal
import socket
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple, NoReturn, Self, TypeAlias

from chcc.collector import collect_rarely
from chcc.stack import deepen_stack

Task: TypeAlias = Callable[[], Iterable[object]]

DEBUG_VARIABLE = "CHCC_DEBUG"
_LENGTH_BYTES = 8
_BUSY_SECONDS = 0.05
# A parent that is killed cannot clean up, and a paused child cannot notice. So a shell reads the
# list of live groups from a pipe, and kills the last list when the pipe closes.
_GUARDIAN = 'while read -r line; do live=$line; done; [ -z "$live" ] || kill -s KILL -- $live'


class Exit(NamedTuple):
    """A child's last message. `fault` says what went wrong, if anything did."""

    fault: str | None = None


class Child:
    """The parent's end of a running task."""

    def __init__(self, pid: int, channel: socket.socket) -> None:
        self.pid = pid
        self.channel = channel
        self._buffer = bytearray()
        self._paused: list[int] = []

    def send_signal(self, number: int) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, number)

    def pause(self, descendants: bool) -> None:
        """Stop the group and, with `descendants`, the solvers that run outside it.

        A descendant that has hardly used the processor stays awake: it may be a watchdog.
        """
        self.send_signal(signal.SIGSTOP)
        if descendants:
            import psutil

            with suppress(psutil.Error):
                for process in psutil.Process(self.pid).children(recursive=True):
                    if process.cpu_times().user >= _BUSY_SECONDS:
                        process.suspend()
                        self._paused.append(process.pid)

    def resume(self) -> None:
        while self._paused:
            with suppress(ProcessLookupError):
                os.kill(self._paused.pop(), signal.SIGCONT)
        self.send_signal(signal.SIGCONT)

    def megabytes(self, descendants: bool) -> float:
        """Resident memory."""
        import psutil

        total = 0
        with suppress(psutil.Error):
            process = psutil.Process(self.pid)
            for member in [process, *(process.children(recursive=True) if descendants else ())]:
                total += member.memory_info().rss
        return total / 2**20

    def read(self) -> list[object] | None:
        """The messages that have arrived whole, or `None` once the child has hung up."""
        try:
            data = self.channel.recv(1 << 20)
        except ConnectionError:
            return None
        if not data:
            return None
        self._buffer += data
        messages = []
        while len(self._buffer) >= (end := _LENGTH_BYTES + _length(self._buffer)):
            try:
                messages.append(pickle.loads(self._buffer[_LENGTH_BYTES:end]))
            except Exception as error:  # noqa: BLE001 (bad bytes can make pickle raise anything)
                return [*messages, Exit(f"sent an unreadable message: {error!r}")]
            del self._buffer[:end]
        return messages


class Nursery:
    """Starts children. None of them is left when its `with` block ends, or this process does.

    With `grace`, a child is first asked to end, so that it can end children of its own.
    """

    def __init__(self, grace: float = 0.0) -> None:
        self._grace = grace
        self._children: list[Child] = []

    def __enter__(self) -> Self:
        reader, self._guard = os.pipe()
        self._guardian = _spawn(["/bin/sh", "-c", _GUARDIAN], {}, {reader: 0})
        os.close(reader)
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self.end(self._children.copy())
        finally:
            os.close(self._guard)
            _reap(self._guardian)

    def start(self, task: Task, shared: Sequence[int] = ()) -> Child:
        """Run `task`, which must pickle. The descriptors `shared` stay open in the child."""
        ours, theirs = socket.socketpair()
        with theirs:
            if _can_fork():
                orders = b""
                if (pid := os.fork()) == 0:
                    self._become_child(task, ours, theirs)
                with suppress(OSError):
                    os.setpgid(pid, pid)
            else:
                orders = pickle.dumps(task)
                command = [sys.executable, "-P", "-m", __package__, str(theirs.fileno())]
                path = os.pathsep.join(entry or os.getcwd() for entry in sys.path)
                kept = {descriptor: descriptor for descriptor in (theirs.fileno(), *shared)}
                pid = _spawn(command, {**os.environ, "PYTHONPATH": path}, kept)
        child = Child(pid, ours)
        self._children.append(child)
        self._tell_guardian()
        with suppress(ConnectionError):
            _send(ours, orders)  # the child waits for this, so it never runs unguarded
        return child

    def listen(self, seconds: float) -> list[tuple[Child, object]]:
        """Wait that long at most for messages. A child that sends `Exit` is gone."""
        heard: list[tuple[Child, object]] = []
        for child in _ready(self._children, seconds):
            messages = child.read()
            if messages is None:
                (status,) = self._kill([child])
                messages = [Exit(_describe(status))]
            elif messages and isinstance(messages[-1], Exit):
                self._kill([child])
            heard += ((child, message) for message in messages)
        return heard

    def end(self, children: Sequence[Child]) -> None:
        """End children now, whatever they still had to say."""
        alive = [child for child in children if child in self._children]
        if self._grace:
            waiting, deadline = alive.copy(), time.monotonic() + self._grace
            for child in waiting:
                child.send_signal(signal.SIGTERM)
            while waiting and (left := deadline - time.monotonic()) > 0:
                gone = [child for child in _ready(waiting, left) if child.read() is None]
                waiting = [child for child in waiting if child not in gone]
        self._kill(alive)

    def _kill(self, children: Sequence[Child]) -> list[int]:
        for child in children:
            child.send_signal(signal.SIGKILL)
            child.channel.close()
            self._children.remove(child)
        self._tell_guardian()  # before the reaping frees their numbers for other processes
        return [_reap(child.pid) for child in children]

    def _tell_guardian(self) -> None:
        with suppress(BrokenPipeError):
            groups = " ".join(f"-{child.pid}" for child in self._children)
            os.write(self._guard, f"{groups}\n".encode())

    def _become_child(self, task: Task, ours: socket.socket, theirs: socket.socket) -> NoReturn:
        try:
            os.setpgid(0, 0)
            os.close(self._guard)
            for channel in (ours, *(child.channel for child in self._children)):
                channel.close()
            gc.freeze()  # collecting the parent's objects would copy their pages
            serve(theirs, task)
        finally:
            os._exit(1)


def serve(channel: socket.socket, task: Task | None = None) -> NoReturn:
    """The life of a child: wait for the parent's word, send what the task yields, and exit."""
    try:
        signal.signal(signal.SIGTERM, lambda *_: sys.exit("terminated"))
        signal.set_wakeup_fd(-1)  # an event loop of the parent's would hear this child's signals
        collect_rarely()
        deepen_stack()
        _silence()
        with channel.makefile("rb") as stream:
            header = stream.read(_LENGTH_BYTES)
            orders = stream.read(_length(header))
        if header:
            for message in (task or pickle.loads(orders))():
                _send(channel, pickle.dumps(message))
            _send(channel, pickle.dumps(Exit()))
    except BaseException:  # noqa: BLE001 (the parent decides what a fault costs)
        import traceback

        _send(channel, pickle.dumps(Exit(traceback.format_exc(limit=-40))))
    finally:
        os._exit(0)


def _silence() -> None:
    """Keep whatever a solver prints away from the verdict."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    if not os.environ.get(DEBUG_VARIABLE):
        os.dup2(nowhere, 2)
    os.dup2(2, 1)
    sys.stdout = sys.stderr = os.fdopen(2, "w", buffering=1, closefd=False)


def _can_fork() -> bool:
    """A fork copies the locks that other threads hold, Python's or not, so there must be none."""
    try:
        return len(os.listdir("/proc/self/task")) == 1
    except OSError:
        return False


def _spawn(command: list[str], environment: dict[str, str], descriptors: dict[int, int]) -> int:
    """Start a program in a group of its own, with each given descriptor under its new number."""
    spare = max(descriptors) + 3  # a `dup2` onto itself need not make a descriptor inheritable
    actions: list[tuple[object, ...]] = []
    for old, new in descriptors.items():
        actions += [(os.POSIX_SPAWN_DUP2, old, spare), (os.POSIX_SPAWN_DUP2, spare, new)]
    actions += [(os.POSIX_SPAWN_CLOSE, spare), (os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    if not os.environ.get(DEBUG_VARIABLE):
        actions.append((os.POSIX_SPAWN_DUP2, 1, 2))
    return os.posix_spawn(command[0], command, environment, file_actions=actions, setpgroup=0)


def _ready(children: Sequence[Child], seconds: float) -> list[Child]:
    poller = select.poll()
    for child in children:
        poller.register(child.channel, select.POLLIN)
    ready = dict(poller.poll(max(seconds, 0) * 1000))
    return [child for child in children if child.channel.fileno() in ready]


def _send(channel: socket.socket, data: bytes) -> None:
    channel.sendall(len(data).to_bytes(_LENGTH_BYTES) + data)


def _length(data: bytes | bytearray) -> int:
    return int.from_bytes(data[:_LENGTH_BYTES])


def _reap(pid: int) -> int:
    try:
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    except ChildProcessError:  # the host program ignores SIGCHLD
        return 0


def _describe(status: int) -> str:
    if status < 0:
        return f"died of signal {-status} ({signal.strsignal(-status)})"
    return f"exited early with status {status}"

"""Strategies and presenters that behave, and misbehave, on `programs.FOUR_GOALS`."""

import faulthandler
import os
import pickle
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from chcc.frontends.chc import IrPresenter
from chcc.ir.evaluate import Instance, Refutation
from chcc.passes.findings import Proof, Stuck
from chcc.passes.portfolio import Engine


class Doubter(IrPresenter):
    def counterexample(self, refutation):
        return None


class Sleeper(IrPresenter):
    def counterexample(self, refutation):
        hangs(refutation)


def lineup(*names):
    return tuple(Engine(name, f"entrants:{name}", 1) for name in names)


def refutation(value):
    return Refutation("a", (Instance(0, (value,)), Instance(1, (value,))))


def proves(attempt):
    yield Proof(("b", "c"), ())


def proves_the_false_goal(attempt):
    yield Proof(("a",), ())


def refutes(attempt):
    yield refutation(3)


def refutes_twice(attempt):
    yield from (refutation(3), refutation(1), refutation(2))


def refutes_falsely(attempt):
    yield refutation(7)


def waits_for_the_refutation(attempt):
    while "a" not in attempt.refuted():
        time.sleep(0.01)
    assert attempt.settled() == {"a", "d"}
    yield from proves(attempt)


def gets_stuck(attempt):
    yield Stuck("b", "try a bound on p", attempt.module.clauses[2], attempt.module)
    yield Proof(("c",), (), (attempt.module.clauses[3],), attempt.module)


def raises(attempt):
    raise ZeroDivisionError("planted")


def segfaults(attempt):
    faulthandler.disable()
    os.kill(os.getpid(), signal.SIGSEGV)


def is_killed(attempt):
    os.kill(os.getpid(), signal.SIGKILL)


def exits(attempt):
    os._exit(5)


def yields_rubbish(attempt):
    os.write(1, b"sat\n")
    yield from (Proof(("no such goal",), ()), Refutation("a", None), "sat")


def yields_the_unpicklable(attempt):
    yield lambda: None


def hangs(attempt):
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    while True:
        time.sleep(1)


def hoards(attempt):
    hoard = b"x" * (700 << 20)
    yield from hangs(hoard)


def recurses(attempt):
    value = ("nil",)
    for n in range(20_000):
        value = ("cons", n, value)
    assert value in {pickle.loads(pickle.dumps(value))}
    yield from proves(attempt)


def starts_a_solver(attempt):
    """Settle two goals, start a program that hangs, and write both process ids into $PIDS."""
    yield from proves(attempt)
    solver = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    for pid in (os.getpid(), solver.pid):
        Path(os.environ["PIDS"], str(pid)).touch()
    yield from hangs(attempt)


def watches_its_rival(attempt):
    """Prove two goals only on seeing the other entrant paused."""
    import psutil

    me = psutil.Process()
    while not any(p.status() == psutil.STATUS_STOPPED for p in me.parent().children() if p != me):
        time.sleep(0.005)
    yield from proves(attempt)


def kills_its_worker_once(attempt):
    """The first to run ends the Dask worker that started its job; later ones prove two goals."""
    import psutil

    with suppress(FileExistsError):
        Path(os.environ["PIDS"], "killed").touch(exist_ok=False)
        psutil.Process().parent().parent().kill()
        yield from hangs(attempt)
    yield from proves(attempt)

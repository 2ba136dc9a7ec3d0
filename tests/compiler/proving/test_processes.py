"""However the command line ends, it leaves no process behind."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import entrants
import psutil
import pytest
from programs import FOUR_GOALS

LAUNCHER = """
import sys, threading, entrants, chcc.passes.portfolio as portfolio
portfolio.ENGINES = entrants.lineup("starts_a_solver", "hangs")
if sys.argv.pop(1) == "threads":
    threading.Thread(target=threading.Event().wait, daemon=True).start()
from chcc.cli import main
sys.exit(main())
"""


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.fixture
def start(tmp_path):
    """Start `verify`, and wait until an entrant has settled two goals and started a solver."""
    family = []

    def run(mode, *flags):
        pids = tmp_path / "pids"
        pids.mkdir()
        (tmp_path / "four.chc").write_text(FOUR_GOALS)
        chcc = subprocess.Popen(
            [sys.executable, "-c", LAUNCHER, mode, "verify", "--jobs=1", *flags, "four.chc"],
            cwd=tmp_path,
            env={
                **os.environ,
                "PIDS": str(pids),
                "PYTHONPATH": str(Path(entrants.__file__).parent),
            },
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        family.append(psutil.Process(chcc.pid))
        wait_until(lambda: len(list(pids.iterdir())) == 2)
        # Once the solver has been paused, the race has also passed the verdicts on.
        solver = psutil.Process(max(int(path.name) for path in pids.iterdir()))
        for status in (psutil.STATUS_STOPPED, psutil.STATUS_SLEEPING, psutil.STATUS_STOPPED):
            wait_until(lambda status=status: solver.status() == status)
        family.extend(family[0].children(recursive=True))
        return chcc, family

    yield run
    for process in filter(alive, family):
        process.kill()


@pytest.mark.parametrize(
    ("mode", "number"),
    [("fork", signal.SIGINT), ("fork", signal.SIGTERM), ("threads", signal.SIGTERM)],
)
def test_a_signal_ends_all_and_still_reports(start, mode, number):
    chcc, family = start(mode)
    chcc.send_signal(number)
    out, err = chcc.communicate()
    assert (chcc.returncode, err) == (128 + number, "")
    assert "proved   b" in out and "(interrupted)" in out
    wait_until(lambda: not any(map(alive, family)))


@pytest.mark.parametrize("mode", ["fork", "threads"])
def test_even_a_kill_leaves_no_process(start, mode):
    chcc, family = start(mode)
    assert len(family) >= 6
    chcc.kill()
    chcc.communicate()
    wait_until(lambda: not any(map(alive, family)))


def test_a_time_out_leaves_no_process(start):
    chcc, family = start("fork", "--timeout=4")
    out, _ = chcc.communicate()
    assert chcc.returncode == 3
    assert "proved   b" in out and "(timed out)" in out
    wait_until(lambda: not any(map(alive, family)))


def test_a_job_that_is_killed_is_an_internal_error_and_its_entrants_end(start):
    chcc, family = start("fork")
    (job,) = (child for child in family[0].children() if child.children())
    job.kill()
    out, err = chcc.communicate()
    assert (chcc.returncode, out) == (70, "")
    assert "internal error: died of signal 9" in err
    wait_until(lambda: not any(map(alive, family)))

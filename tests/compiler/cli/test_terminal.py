"""Colour and progress, on a pseudo-terminal."""

import os
import pty
import subprocess
import sys
from contextlib import suppress

import pytest
from programs import HARD_PL

PLUGIN = """
import time
from chcc import Pass

NAP = Pass("nap", "take a while", lambda workspace: time.sleep(2.5))
"""


@pytest.fixture(autouse=True)
def inputs(tmp_path):
    for name, text in {"hard.pl": HARD_PL, "bad.pl": "p :- !.", "nap.py": PLUGIN}.items():
        (tmp_path / name).write_text(text)


def on_a_terminal(folder, *arguments, **env):
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "chcc", *arguments]
    env = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **env}
    chunks = []
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, cwd=folder, env=env):
        os.close(theirs)
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                chunks.append(chunk)
    os.close(ours)
    return b"".join(chunks).decode()


def test_a_terminal_gets_colour_unless_it_is_declined(tmp_path):
    assert "\x1b[1;31merror" in on_a_terminal(tmp_path, "bad.pl")
    assert "\x1b" not in on_a_terminal(tmp_path, "bad.pl", NO_COLOR="1")


def test_a_terminal_shows_progress_on_a_long_run(tmp_path):
    assert " s  hard.pl" in on_a_terminal(tmp_path, "solve", "--timeout=3", "hard.pl")


def test_progress_shows_during_one_long_pass(tmp_path):
    shown = on_a_terminal(tmp_path, "--load-pass-plugin=nap.py", "--passes=nap", "hard.pl")
    assert " s  nap: 3 clauses" in shown and "(check-sat)" in shown

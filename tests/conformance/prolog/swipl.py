"""Runs programs in SWI-Prolog, each in a process of its own, as directives change a process."""

import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

DRIVER = Path(__file__).with_name("driver.pl")
_ANSWERS = {"true": True, "false": False, "undecided": None}


@contextmanager
def swipl():
    """A function from a program to its goals' answers, or to `None` if it does not load.

    An answer is `True`, `False`, or `None` if the goal raised an error or was not decided.
    The function raises `CalledProcessError` if SWI-Prolog itself crashes.
    """
    with tempfile.TemporaryDirectory() as scratch:
        # A saved state starts ten times faster than clpfd loads.
        state, file = Path(scratch, "state"), Path(scratch, "program.pl").resolve()
        save = f"qsave_program('{state}', [goal(main), autoload(false), class(development)])"
        _run("-g", save, "-t", "halt", DRIVER)

        def answers(program):
            file.write_text(program, encoding="utf-8")
            lines = _run("-x", state, "--", file).splitlines()
            if lines == ["rejected"]:
                return None
            return {name: _ANSWERS[answer] for name, answer in map(str.split, lines)}

        yield answers


def _run(*arguments):
    command = ["swipl", *map(str, arguments)]
    options = {"stdin": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True, "timeout": 120}
    return subprocess.check_output(command, **options)

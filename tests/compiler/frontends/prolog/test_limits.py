"""Large inputs, each in a process of its own: the recursion limit is the process's."""

import subprocess
import sys

import pytest

from chcc.frontends.prolog.reader import MAX_NESTING

SCRIPT = """
import sys
from chcc.backends.prolog import emit
from chcc.frontends.prolog import lower
from chcc.ir.diagnostics import CompileError
from chcc.stack import deepen_stack
if sys.argv[1] == "deep":
    deepen_stack()
try:
    module = lower(emit(lower(sys.stdin.read(), "f.pl").module), "g.pl").module
    print(sum(len(c.matches) for c in module.clauses), "matches")
except CompileError as error:
    print(error.code)
"""
NUMBERS = [str(n) for n in range(10_000)]


def nested(opening, depth):
    return f"false :- Y = {opening * depth}X{')' * depth}."


@pytest.mark.parametrize(
    ("text", "stack", "expected"),
    [
        (f"p([{','.join(NUMBERS)}]). false :- p(_).", "usual", "10001 matches"),
        (
            f"false :- X > {', X > '.join(NUMBERS)}, X = X{' + X'.join(NUMBERS)}.",
            "usual",
            "0 matches",
        ),
        (nested("s(", MAX_NESTING), "deep", f"{MAX_NESTING} matches"),
        (nested("(X * ", MAX_NESTING), "deep", "0 matches"),
        (nested("s(", MAX_NESTING + 1), "deep", "too-deep"),
        (nested("s(", MAX_NESTING), "usual", "too-deep"),
    ],
    ids=["list", "conjunction and sum", "data", "arithmetic", "past the limit", "small stack"],
)
def test_large_inputs_load_and_read_back_or_are_refused(text, stack, expected):
    command = [sys.executable, "-c", SCRIPT, stack]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    assert done.stdout.strip() == expected

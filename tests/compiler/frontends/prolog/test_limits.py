"""Large inputs, each in a process of its own: the recursion limit is the process's."""

import subprocess
import sys

import pytest

from chcc.frontends.prolog import lower
from chcc.frontends.prolog.lexer import MAX_TOKENS
from chcc.frontends.prolog.reader import MAX_HEIGHT, MAX_NESTING
from chcc.ir.text import print_ir
from tests.conformance.clauses import OPEN, Clauses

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


def chain(link, times):
    """It ends in a syntax error, which a limit must come before."""
    return f"false :- {link * times} a ¿"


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
        (chain("- ", MAX_HEIGHT + 2), "deep", "too-deep"),
        (chain("a ^ ", MAX_HEIGHT + 2), "deep", "too-deep"),
        (chain("a * ", MAX_HEIGHT + 2), "deep", "too-deep"),
        (chain("a+", MAX_TOKENS // 2 + 1), "deep", "too-large"),
        (chain("'. '/*. */,", MAX_TOKENS // 2 + 1), "deep", "too-large"),
        (f"p([{','.join(NUMBERS)}]). ¿ {'p. ' * MAX_TOKENS}", "deep", "syntax"),
    ],
    ids=[
        *("list", "conjunction and sum", "data", "arithmetic", "past the limit", "small stack"),
        *("prefixes", "to the right", "to the left", "tokens", "full stops", "other clauses"),
    ],
)
def test_large_inputs_load_and_read_back_or_are_refused(text, stack, expected):
    command = [sys.executable, "-c", SCRIPT, stack]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    assert done.stdout.strip() == expected


def test_nested_functions_do_not_multiply_a_term():
    module = lower(f"p(X, Y) :- Y is {'abs(1 - ' * 40}X{')' * 40}. false :- fail.", "f.pl").module
    assert len(print_ir(module)) < 200_000
    assert Clauses(module).answers("p", [100, OPEN]) == {(60,)}

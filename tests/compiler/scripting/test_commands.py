"""Cutting a script into commands, and the script that each check stands for."""

import pytest

from chcc.ir.diagnostics import CompileError
from chcc.scripting.commands import in_place, split
from chcc.scripting.stack import checks

TRICKY = '; (no\n(echo "a "") (") ( ; ) \n assert |)\n(|)\n  (|push| 1)(exit) ; (end'


@pytest.mark.parametrize("size", [1, 3, 1000])
def test_commands_do_not_depend_on_how_the_text_arrives(size):
    chunks = [TRICKY[start : start + size] for start in range(0, len(TRICKY), size)]
    found = [(each.name, *each.span[1:]) for each in split(chunks, "f")]
    assert found == [("echo", 2, 1), ("assert", 2, 18), ("push", 5, 3), ("exit", 5, 13)]


def test_a_command_is_ready_before_more_text_is_asked_for():
    def chunks():
        yield "(check-sat)"
        raise AssertionError("it waited")

    assert next(split(chunks(), "f")).name == "check-sat"


def test_commands_keep_their_places():
    commands = list(split([TRICKY], "f"))
    for kept in (commands, commands[1::2], commands[2:]):
        assert list(split([in_place(kept)], "f")) == kept


@pytest.mark.parametrize("text", ["(assert (p", ")", "word (exit)", '(echo "a)', "|a"])
def test_text_that_is_no_command_is_an_error_on_its_line(text):
    with pytest.raises(CompileError) as raised:
        next(split([f"\n\n{text}"], "f")).form()
    assert raised.value.span.line == 3


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("(d)(push 2)(assert a)(check-sat)(pop 1)(check-sat)", ["(d)(assert a)", "(d)"]),
        ("(push)(d)(push)(assert a)(pop 2)(assert b)(check-sat)", ["(assert b)"]),
        ("(assert a)(push 1)(assert b)(pop 0)(check-sat)", ["(assert a)(assert b)"]),
        ("(d)(assert a)(reset-assertions)(check-sat)(reset)(check-sat)", ["(d)", ""]),
        ("(set-option :global-declarations true)(push)(d)(rule a)(pop)(check-sat)", ["(d)"]),
        ("(check-sat-assuming (a))(check-sat)(exit)(check-sat)", ["(check-sat-assuming (a))", ""]),
        (
            "(query a)(d)(query b)(rule c)(query e)",
            ["(query a)(d)(query b)", "(d)(rule c)(query e)"],
        ),
    ],
)
def test_a_check_has_the_commands_in_force(script, expected):
    found = ([c.text for c in split([each], "f")] for each in checks(script, "f"))
    assert ["".join(each).replace("(check-sat)", "") for each in found] == expected

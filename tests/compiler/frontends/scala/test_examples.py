"""The examples, from source to verdict."""

from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[4] / "examples"


@pytest.mark.parametrize("name", ["Sort.scala", "Calculator.scala"])
def test_a_correct_example_is_proved(cli, name):
    assert cli("verify", "--timeout", 100, EXAMPLES / name).returncode == 0


def test_the_bug_is_found(cli):
    done = cli("verify", "--timeout", 100, EXAMPLES / "RunLengthBug.scala")
    assert done.returncode == 1
    assert "encode(List(0, 0, 0))" in done.stdout

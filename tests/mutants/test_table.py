"""The planted bugs keep up with the kernel. `run.py` is what tries them."""

import tomllib
from pathlib import Path

import pytest

HERE = Path(__file__).parent
TABLE = tomllib.loads((HERE / "mutants.toml").read_text())


@pytest.mark.parametrize("file", TABLE)
def test_each_mutant_changes_one_place_and_still_parses(file):
    source = (HERE.parents[1] / "passes" / file).read_text()
    assert [bug for bug, (text, _) in TABLE[file].items() if source.count(text) != 1] == []
    for bug, (text, replacement) in TABLE[file].items():
        compile(source.replace(text, replacement), bug, "exec")

"""Each pass turns `golden/PASS/CASE.before.chc` into `CASE.after.chc`.

To add a case, write its first file. `pytest tests/passes/test_golden.py --update-golden` writes
the second files anew, for you to read as a diff.
"""

from pathlib import Path

import pytest

import chcc
from chcc.ir.text import parse_ir, print_ir
from chcc.passes.pipelines import PASSES

CASES = sorted(Path(__file__).parent.glob("golden/*/*.before.chc"))


def test_every_pass_has_a_case():
    assert {case.parent.name for case in CASES} == set(PASSES)


@pytest.mark.parametrize("case", CASES, ids=lambda p: f"{p.parent.name}/{p.name.split('.')[0]}")
def test_the_pass_gives_the_golden_file(case, request):
    before = parse_ir(case.read_text())
    after = chcc.compile(before, case.parent.name).module
    golden = case.with_name(case.name.replace(".before.", ".after."))
    if request.config.getoption("--update-golden"):
        golden.write_text(print_ir(after))
    assert print_ir(after) == golden.read_text()
    assert after != before

"""The manual's Python examples run, a page at a time, and its IR examples parse."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from chcc.ir.text import parse_ir

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_run(page):
    command = [sys.executable, "-c", "\n".join(blocks(page, "python"))]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "chc")], ids=lambda p: p.name)
def test_ir_examples_parse(page):
    assert all(parse_ir(block).clauses for block in blocks(page, "chc"))

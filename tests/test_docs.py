"""The manual's examples work: Python and shell commands run, and IR text parses."""

import os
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


@pytest.fixture
def shell(tmp_path):
    """Run a command in what looks like a checkout, with the manual's plugin beside it."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (plugin,) = (b for b in blocks(ROOT / "docs/library.md", "python") if b.startswith("# peel.py"))
    (tmp_path / "peel.py").write_text(plugin)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    setting = {"cwd": tmp_path, "env": {**os.environ, "PATH": path}, "text": True}
    return lambda line: subprocess.run(
        line, shell=True, capture_output=True, check=False, **setting
    )


@pytest.mark.parametrize(
    "name",
    [
        "tutorial.md",
        "cli.md",
        "library.md",
        "scala.md",
        "scala-frontend.md",
        "proofs.md",
        "termination.md",
        "scripts.md",
        "cache.md",
    ],
)
def test_shell_commands_succeed(shell, name):
    for line in "".join(blocks(ROOT / "docs" / name, "sh")).splitlines():
        result = shell(line)
        assert result.returncode == 0, f"{line}\n{result.stderr}"


def test_the_derivation_shows_what_is_dumped(shell, tmp_path):
    def plain(text):
        return " ".join(re.sub(r": (list\(int\)|int|bool)", "", text).split())

    page = ROOT / "docs/derivation.md"
    assert all(shell(line).returncode == 0 for line in blocks(page, "sh"))
    for excerpt in blocks(page, "dump"):
        title, *items = re.split(r"\n(?=\S)", excerpt)
        dump = plain((tmp_path / title.removeprefix("% ")).read_text())
        assert [item for item in items if plain(item).removesuffix(" ...") not in dump] == []


def test_the_tutorial_shows_what_is_printed(shell):
    def settled(output):
        """Which lemmas and which counterexample show up depends on who wins the race."""
        return [line for line in output.splitlines() if not line.startswith(" ")]

    session = "".join(blocks(ROOT / "docs/tutorial.md", "console"))
    for exchange in session.split("$ ")[1:]:
        line, _, shown = exchange.partition("\n")
        assert settled(shell(line).stdout) == settled(shown)

"""Each phase on `phases/NAME.scala`. `pytest --update-golden` rewrites what is expected."""

from pathlib import Path

import pytest

from chcc.cli import main
from chcc.frontends.scala.dumps import phase_summaries

FOLDER = Path(__file__).with_name("phases")


@pytest.mark.parametrize("phase", phase_summaries())
def test_phase(phase, capsys, request):
    flags = [f"--print-before={phase}", f"--print-after={phase}", "-O", "none"]
    assert main([*flags, str(FOLDER / f"{phase}.scala")]) == 0
    lines = capsys.readouterr().err.splitlines(keepends=True)
    dumps, golden = "".join(lines), FOLDER / f"{phase}.txt"
    if request.config.getoption("--update-golden"):
        golden.write_text(dumps)
    assert dumps == golden.read_text()

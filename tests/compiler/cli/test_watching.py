"""`verify --watch`."""

import json
import os
import subprocess
import sys

from programs import HARD_PL, MIXED_PL, TRUE_PL


def test_each_save_is_verified_and_ends_the_run_before_it(tmp_path):
    (scratch := tmp_path / "scratch").mkdir()

    def save(text):
        (tmp_path / "draft").write_text(text)
        (tmp_path / "draft").replace(tmp_path / "a.pl")

    def wait_for(words):
        assert any(words in line for line in process.stderr)

    save(TRUE_PL)
    with subprocess.Popen(
        [sys.executable, "-m", "chcc", "verify", "--watch", "--json", "--timeout=1000", "a.pl"],
        cwd=tmp_path,
        env={**os.environ, "TMPDIR": str(scratch)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            assert json.loads(process.stdout.readline())["status"] == "proved"
            save("p(")
            assert json.loads(process.stdout.readline())["status"] == "error"
            wait_for("a.pl:1:")
            save(HARD_PL)
            wait_for("verifying again")
            save(MIXED_PL)
            natural, short = json.loads(process.stdout.readline())["goals"]
            assert (natural["strategy"], short["status"]) == ("cache", "refuted")
        finally:
            process.terminate()
    assert (process.returncode, list(scratch.iterdir())) == (143, [])


def test_standard_input_cannot_be_watched(cli):
    result = cli("verify", "--watch", "--from=prolog", "-")
    assert result.returncode == 2 and "--watch needs files" in result.stderr

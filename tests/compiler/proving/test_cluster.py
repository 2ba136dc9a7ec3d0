"""Batches on a Dask cluster on loopback."""

import socket
import subprocess
import sys
from pathlib import Path

from programs import MIXED_PL, TRUE_PL

# It runs in a process of its own, so that Dask's threads do not outlive the test.
SCRIPT = """
import chcc, entrants
from distributed import LocalCluster

if __name__ == "__main__":
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        {body}
"""


def on_a_cluster(folder, body):
    (folder / "script.py").write_text(SCRIPT.format(body="\n        ".join(body)))
    support = Path(__file__).parents[2] / "support"
    return subprocess.run(
        ["env", f"PYTHONPATH={support}", f"PIDS={folder}", sys.executable, "script.py"],
        cwd=folder,
        stdout=subprocess.PIPE,
        text=True,
        timeout=120,
        check=True,
    ).stdout.splitlines()


def test_a_batch_survives_the_loss_of_a_worker(tmp_path):
    (tmp_path / "mixed.pl").write_text(MIXED_PL)
    (tmp_path / "true.pl").write_text(TRUE_PL)
    lines = on_a_cluster(
        tmp_path,
        [
            "from chcc.cli import main",
            "from programs import FOUR_GOALS",
            "address = cluster.scheduler_address",
            "options = chcc.Options(entrants=entrants.lineup('kills_its_worker_once'))",
            "sources = [chcc.Source('four.chc', FOUR_GOALS)] * 3",
            "print([r.goal('b').status for r in chcc.verify_all(sources, options, address)])",
            "print(main(['verify', '--cluster', address, 'true.pl', 'missing.pl', 'mixed.pl']))",
        ],
    )
    assert (tmp_path / "killed").exists()
    assert lines[0] == str(["proved"] * 3)
    assert lines[-2:] == ["3 files: 1 proved, 1 refuted, 1 rejected", "2"]


def test_a_scheduler_that_is_not_there_is_bad_usage(cli):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        env = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1s"}
        result = cli("verify", "--cluster", address, "a.pl", env=env)
    assert result.returncode == 2 and "cannot reach a Dask scheduler" in result.stderr

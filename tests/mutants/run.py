"""Plants each soundness bug of mutants.toml in a copy of chcc, and runs the kernel's tests on it.

    python tests/mutants/run.py [WORD ...]

With words, only the mutants whose file or name has one of them. Exits with 1 if any survives.
"""

import io
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
import tomllib
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from pathlib import Path

import pytest
import z3  # noqa: F401 - loaded once, before the forks

ROOT = Path(__file__).resolve().parents[2]
TESTS = ROOT / "tests" / "passes" / "kernel"
TABLE = Path(__file__).with_name("mutants.toml")
SECONDS = 120


def copy_package(folder):
    package = folder / "chcc"
    shutil.copytree(ROOT / "compiler", package)
    for part in ("ir", "passes"):
        shutil.copytree(ROOT / part, package / part)
    return package


class Failures(list):
    def pytest_runtest_logreport(self, report):
        if report.failed:
            self.append(report.nodeid.split("/kernel/")[1])


def run_tests(folder, tests):
    """In a fresh process, which has not imported chcc yet."""
    sys.path.insert(0, str(folder))
    sys.dont_write_bytecode = False
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    signal.alarm(SECONDS)
    failures, output = Failures(), io.StringIO()
    options = ["-x", "--tb=no", "--assert=plain", "--noconftest", "-p", "no:cacheprovider"]
    options += ["-o", "addopts=--import-mode=importlib"]
    with redirect_stdout(output):
        status = pytest.main([*options, *map(str, tests)], [failures])
    assert Path(sys.modules["chcc"].__file__).is_relative_to(folder)
    if status and not failures:  # a mutant that does not even load proves nothing
        raise RuntimeError(f"the tests did not run:\n{output.getvalue()}")
    return failures[0] if failures else None


def first_failure(folder, file=""):
    """The first test that fails on the copy, or `None`. The file's own tests go first."""
    tests = sorted(TESTS.glob("test_*.py"))
    name = "contracts.py" if "contracts" in Path(file).parts else Path(file).name
    own = [test for test in tests if test.name == f"test_{name}"]
    for batch in filter(None, (own, [test for test in tests if test not in own])):
        with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
            if failure := pool.submit(run_tests, folder, batch).result():
                return failure
    return None


def main(words):
    table = tomllib.loads(TABLE.read_text())
    caught = survived = 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        package = copy_package(folder)
        if failure := first_failure(folder):
            sys.exit(f"{failure} fails with no bug planted")
        for file, mutants in table.items():
            path = package / "passes" / file
            source = path.read_text()
            for bug, (text, replacement) in mutants.items():
                if words and not any(word in f"{file}: {bug}" for word in words):
                    continue
                rewrite(path, source.replace(text, replacement))
                failure = first_failure(folder, file)
                caught, survived = caught + bool(failure), survived + (not failure)
                print(f"{file}: {bug}: {failure or 'SURVIVED'}", flush=True)
            rewrite(path, source)
    print(f"{caught} caught, {survived} survived")
    return 1 if survived else 0


def rewrite(path, source):
    """Python's cache goes by size and whole seconds, so it could miss the change."""
    path.write_text(source)
    for cached in path.parent.glob(f"__pycache__/{path.stem}.*"):
        cached.unlink()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typechecks
from hypothesis import HealthCheck, settings

# `pytest --hypothesis-profile=long` searches far longer, from a new seed each time.
_PATIENT = {"deadline": None, "suppress_health_check": list(HealthCheck), "database": None}
settings.register_profile("quick", max_examples=60, derandomize=True, **_PATIENT)
settings.register_profile("long", max_examples=10_000, derandomize=False, **_PATIENT)
settings.load_profile("quick")

# Many tests start Python afresh, and compiling chcc each time would take most of their time.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

# Import nothing of chcc at the top of this file: typeguard could then no longer instrument it.
typechecks.install()


def _has_eldarica():
    from chcc.solvers.installation import find_eldarica

    return find_eldarica() is not None


def _has_scalac():
    return shutil.which("java") and any(Path(__file__).parents[1].glob("build/scala/scala3-*.jar"))


# By marker: the program that a test needs, whether it is there, and how to get it.
_TOOLS = {
    "eldarica": ("Eldarica", _has_eldarica, "run `chcc setup eldarica`"),
    "scalac": ("Scala", _has_scalac, "run `mvn -q -f tests/conformance/scala/pom.xml`"),
    "swipl": ("SWI-Prolog", lambda: shutil.which("swipl"), "put `swipl` on the PATH"),
}


def pytest_addoption(parser):
    parser.addoption("--update-golden", action="store_true", help="rewrite the golden files")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    """The whole suite runs on all cores. Chosen tests start sooner in one process."""
    return 0 if config.args_source == config.ArgsSource.ARGS else None


def pytest_runtest_setup(item):
    for marker, (name, is_installed, advice) in _TOOLS.items():
        if item.get_closest_marker(marker) and not is_installed():
            stop = pytest.fail if os.environ.get(f"CHCC_REQUIRE_{marker.upper()}") else pytest.skip
            stop(f"{name} is not installed: {advice}")


@pytest.fixture
def cli(tmp_path):
    """Run the real command line in an empty directory, `tmp_path`."""

    def run(*arguments, stdin="", env=None):
        return subprocess.run(
            [sys.executable, "-m", "chcc", *map(str, arguments)],
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            cwd=tmp_path,
            env={**os.environ, **(env or {})},
            timeout=120,
            check=False,
        )

    return run


@pytest.fixture(autouse=True)
def _interpreter_limits():
    """The command line raises them for its process, and some tests need Python's own."""
    depth, digits = sys.getrecursionlimit(), sys.get_int_max_str_digits()
    yield
    sys.setrecursionlimit(depth)
    sys.set_int_max_str_digits(digits)

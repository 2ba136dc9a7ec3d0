import os
import subprocess
import sys

import pytest
import typeguard
from hypothesis import HealthCheck, settings

# `pytest --hypothesis-profile=long` searches far longer, from a new seed each time.
_PATIENT = {"deadline": None, "suppress_health_check": list(HealthCheck), "database": None}
settings.register_profile("quick", max_examples=60, derandomize=True, **_PATIENT)
settings.register_profile("long", max_examples=10_000, derandomize=False, **_PATIENT)
settings.load_profile("quick")

# Many tests start Python afresh, and compiling chcc each time would take most of their time.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False


def _check_class(value, kind, *_):
    if not isinstance(value, kind):
        raise typeguard.TypeCheckError(f"is not an instance of {kind.__name__}")


def _shallow_trees(kind, *_):
    """typeguard would descend into a whole tree at every call: slow, and too deep for some."""
    ours = getattr(kind, "__module__", "").startswith(("chcc.ir.terms", "chcc.frontends.scala"))
    return _check_class if ours and isinstance(kind, type) and issubclass(kind, tuple) else None


# Import nothing of chcc at the top of this file: typeguard could then no longer instrument it.
typeguard.checker_lookup_functions.insert(0, _shallow_trees)


def pytest_runtest_setup(item):
    if item.get_closest_marker("eldarica"):
        from chcc.solvers.installation import find_eldarica

        if find_eldarica() is None:
            stop = pytest.fail if os.environ.get("CHCC_REQUIRE_ELDARICA") else pytest.skip
            stop("Eldarica is not installed: run `chcc setup eldarica`")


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

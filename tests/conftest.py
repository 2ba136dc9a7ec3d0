import os
import subprocess
import sys

import pytest
import typeguard
from hypothesis import HealthCheck, settings

from chcc.ir.terms import App

# `pytest --hypothesis-profile=long` searches far longer, from a new seed each time.
_PATIENT = {"deadline": None, "suppress_health_check": list(HealthCheck), "database": None}
settings.register_profile("quick", max_examples=60, derandomize=True, **_PATIENT)
settings.register_profile("long", max_examples=10_000, derandomize=False, **_PATIENT)
settings.load_profile("quick")


def _check_application(value, *_):
    if not isinstance(value, App):
        raise typeguard.TypeCheckError("is not an App")


# typeguard would descend into a term at every call: slow, and too deep for long terms.
typeguard.checker_lookup_functions.insert(0, lambda t, *_: _check_application if t is App else None)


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

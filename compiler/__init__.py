"""chcc: a compiler and prover for constrained Horn clauses over datatypes.

Each name is imported on first use, so that the command line starts quickly.
"""

from chcc.version import __version__ as __version__

TYPE_CHECKING = False  # importing `typing` would slow `chcc --help` down
if TYPE_CHECKING:
    from chcc.compiling import Compilation, compile
    from chcc.frontends.program import Counterexample, Program
    from chcc.frontends.smtlib import from_z3
    from chcc.inputs import Source, load
    from chcc.ir.diagnostics import CompileError
    from chcc.options import Options
    from chcc.passes.instrumentation import Observer, PassRun
    from chcc.passes.manager import Pass, PassFailure
    from chcc.passes.workspace import Workspace
    from chcc.proving.api import solve, verify, verify_all
    from chcc.proving.batch import Monitor
    from chcc.proving.migration import check
    from chcc.results import GoalResult, InternalError, Report
    from chcc.trusted.certificates import CertificateError, Certified

_HOMES = {
    "chcc.trusted.certificates": ("CertificateError", "Certified"),
    "chcc.proving.migration": ("check",),
    "chcc.compiling": ("Compilation", "compile"),
    "chcc.frontends.program": ("Counterexample", "Program"),
    "chcc.frontends.smtlib": ("from_z3",),
    "chcc.inputs": ("Source", "load"),
    "chcc.ir.diagnostics": ("CompileError",),
    "chcc.options": ("Options",),
    "chcc.passes.manager": ("Pass", "PassFailure"),
    "chcc.passes.instrumentation": ("Observer", "PassRun"),
    "chcc.passes.workspace": ("Workspace",),
    "chcc.proving.api": ("solve", "verify", "verify_all"),
    "chcc.proving.batch": ("Monitor",),
    "chcc.results": ("GoalResult", "InternalError", "Report"),
}

__all__ = [
    "CertificateError",
    "Certified",
    "Compilation",
    "CompileError",
    "Counterexample",
    "GoalResult",
    "InternalError",
    "Monitor",
    "Observer",
    "Options",
    "Pass",
    "PassFailure",
    "PassRun",
    "Program",
    "Report",
    "Source",
    "Workspace",
    "check",
    "compile",
    "from_z3",
    "load",
    "solve",
    "verify",
    "verify_all",
]


def __getattr__(name: str) -> object:
    from importlib import import_module

    if name in ("ir", "passes", "stack"):
        return import_module(f"chcc.{name}")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'chcc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

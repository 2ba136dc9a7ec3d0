"""A user's own settings of Spacer, as Z3 spells them: `fp.spacer.global=true`."""

import re
from dataclasses import dataclass

from chcc.ir.module import Module
from chcc.passes.findings import HornAnswer, HornSolver

_SEARCH = re.compile(r"fp\.(spacer|xform)\.(?!dump_|trace_file).*")  # those two write files


@dataclass(frozen=True)
class Tuned:
    """The settings are Z3's defaults from here on, so a variant of the solver may override one."""

    solver: HornSolver
    settings: tuple[tuple[str, str], ...]

    def __call__(self, module: Module, seconds: float, variant: int = 0) -> HornAnswer:
        import z3

        for name, value in self.settings:
            z3.set_param(name, value)
        return self.solver(module, seconds, variant)


def objection(name: str, value: str) -> str | None:
    """Why a setting cannot go to Spacer, if it cannot."""
    if not _SEARCH.fullmatch(name):
        return "it does not tune Spacer's search"
    import z3

    kinds = {
        z3.Z3_PK_BOOL: ("true|false", "true or false"),
        z3.Z3_PK_UINT: ("[0-9]{1,10}", "a natural number"),
        z3.Z3_PK_DOUBLE: (r"[0-9]+(\.[0-9]+)?", "a number"),
        z3.Z3_PK_SYMBOL: (r"[\w-]+", "a word"),
    }
    known = z3.Fixedpoint().param_descrs()
    if not name.isascii() or (kind := known.get_kind(name.removeprefix("fp."))) not in kinds:
        return "Z3 has no such option"
    pattern, words = kinds[kind]
    return None if re.fullmatch(pattern, value, re.ASCII) else f"it takes {words}"

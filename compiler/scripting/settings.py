"""The options of a session, from `set-option` or from Z3's `name=value` arguments."""

import math
from dataclasses import dataclass, field

_STANDARD = {
    "print-success": "false",
    "produce-models": "true",
    "produce-proofs": "true",
    "global-declarations": "false",
    "regular-output-channel": '"stdout"',
    "diagnostic-output-channel": '"stderr"',
}
# What chcc does anyway, or what changes nothing that it does.
_MET = {
    *("produce-models", "produce-proofs", "model", "proof", "model-validate", "fp.validate"),
    *("global-declarations", "global-decls", "interactive-mode", "incremental"),
}
_MET_AT = {
    ("fp.engine", "spacer"),
    ("fp.engine", "auto-config"),
    ("regular-output-channel", '"stdout"'),
    ("diagnostic-output-channel", '"stderr"'),
}
_SWITCHES = ("print-success", "dump-models", "fp.print-certificate")
_NO_LIMIT = 2**32 - 1


@dataclass
class Settings:
    spacer: bool = True  # whether Spacer is the Horn solver
    seconds: float = math.inf  # for each check
    tuning: dict[str, str] = field(default_factory=dict)
    values: dict[str, str] = field(default_factory=_STANDARD.copy)

    def is_on(self, name: str) -> bool:
        return self.values.get(name) == "true"

    def set(self, name: str, value: str) -> str | None:
        """Returns why the option is ignored, if it is. As in Z3, `-` and `_` are one letter."""
        name = name.lower().replace("_", "-")
        if name == "timeout":
            if not (value.isascii() and value.isdecimal() and len(value) <= 10):
                return "it takes a number of milliseconds"
            self.seconds = int(value) / 1000 if 0 < int(value) < _NO_LIMIT else math.inf
        elif name in _SWITCHES:
            if value not in ("true", "false"):
                return "it takes true or false"
        elif name not in _MET and (name, value) not in _MET_AT:
            if not name.startswith("fp."):
                return "chcc has no such setting"
            if problem := self._tune(name.replace("-", "_"), value):
                return problem
        self.values[name] = value
        return None

    def _tune(self, name: str, value: str) -> str | None:
        from chcc.solvers.tuning import objection

        problem = objection(name, value) if self.spacer else "the Horn solver is not Spacer"
        if problem is None:
            self.tuning[name] = value
        return problem

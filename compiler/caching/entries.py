"""Writes findings as JSON, and reads them back under the names of an edited program."""

from collections.abc import Mapping
from typing import Any

from chcc.caching.digests import correspondence

# What reading an entry of the wrong shape, or using what it holds, may raise.
DAMAGE = (
    ArithmeticError,
    AttributeError,
    ExceptionGroup,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
)


def to_json(value: object, kind: Any) -> Any:
    from chcc.trusted.certificates import converter

    return converter().unstructure(value, kind)


def from_json(data: Any, kind: Any) -> Any:
    from chcc.trusted.certificates import converter

    return converter().structure(data, kind)


class Renaming:
    """From the names in an entry to today's. What has changed gets a name that nothing has."""

    def __init__(
        self, old: Mapping[str, Mapping[str, str]], new: Mapping[str, Mapping[str, str]]
    ) -> None:
        same = {kind: correspondence(old[kind], names) for kind, names in new.items()}
        self.goals = same["goal"]
        self.is_whole = all(
            same[kind].keys() == old[kind].keys() == new[kind].keys() for kind in new
        )
        gone = (name for kind in new for name in old[kind] if name not in same[kind])
        self.names = {name: f"{name} (changed)" for name in gone}
        for names in same.values():
            self.names.update(names)

    def __call__(self, data: Any) -> Any:
        """Kinds of names are not told apart: a clash only makes a step fail."""
        if isinstance(data, str):
            return self.names.get(data, data)
        if isinstance(data, list):
            return [self(each) for each in data]
        if isinstance(data, dict):
            return {key: each if key in _VERBATIM else self(each) for key, each in data.items()}
        return data


_VERBATIM = frozenset({"var", "op", "constructor", "step", "rule", "move"})

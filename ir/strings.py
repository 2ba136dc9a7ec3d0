"""Strings that are only compared: an opaque sort whose literals have values.

The value of a string is a tuple of its text alone, like that of a constant constructor.
"""

import re

from chcc.ir.sorts import opaque_sort
from chcc.ir.terms import OPAQUE, App

STRING = opaque_sort("String")
LAST_CHARACTER = "\U0002ffff"  # of SMT-LIB's alphabet

_ESCAPE = re.compile(r"\\u(?:([0-9a-fA-F]{4})|\{([0-2]?[0-9a-fA-F]{1,4})\})")
_UNPRINTABLE = re.compile(r"[^ -\[\]-~]")


def text_of(literal: str) -> str:
    """What an SMT-LIB literal, with its quotes, stands for."""
    return _ESCAPE.sub(lambda m: chr(int(m[1] or m[2], 16)), literal[1:-1].replace('""', '"'))


def literal_of(text: str) -> str:
    escaped = _UNPRINTABLE.sub(lambda m: f"\\u{{{ord(m[0]):x}}}", text)
    return '"' + escaped.replace('"', '""') + '"'


def string(text: str) -> App:
    return App(OPAQUE + literal_of(text), (), STRING)


def is_literal(term: App) -> bool:
    return term.sort == STRING and not term.args and term.op.startswith(OPAQUE + '"')


def value_of(literal: App) -> tuple[str]:
    return (text_of(literal.op.removeprefix(OPAQUE)),)

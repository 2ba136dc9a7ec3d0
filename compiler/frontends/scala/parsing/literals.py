"""The values of literals."""

import re

from chcc.frontends.conventions import MAX_DIGITS
from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.places import Place, unsupported

_ESCAPES = {"b": "\b", "t": "\t", "n": "\n", "f": "\f", "r": "\r", '"': '"', "'": "'", "\\": "\\"}
_ESCAPE = re.compile(r"\\(?:u+([0-9a-fA-F]{4})|(.))", re.DOTALL)


def integer(text: str, place: Place) -> s.Literal:
    text = "".join(text.replace("_", "").lower().split())
    digits, form = text.removesuffix("l").removeprefix("-"), "Long" if text.endswith("l") else ""
    if len(digits) > MAX_DIGITS:
        raise unsupported(f"a literal of over {MAX_DIGITS} digits", place)
    sign = -1 if text.startswith("-") else 1
    if "x" not in digits and "b" not in digits:
        return s.Literal(sign * int(digits), place, form)
    value, half = int(digits, 0), 2**63 if form else 2**31
    if not half <= value < 2 * half:
        return s.Literal(sign * value, place, form)
    return s.Literal((sign * value + half) % (2 * half) - half, place, form or "hex")


def character(text: str, place: Place) -> s.Literal:
    units = code_units(unescape(text[1:-1], place))
    if len(units) != 1:
        raise unsupported(f"the character {text}", place)
    return s.Literal(units[0], place, "Char")


def string(text: str, place: Place) -> s.Literal:
    if not text.startswith('"""'):
        return s.Literal(unescape(text[1:-1], place), place)
    if "\\u" in text:  # Scala 2 and 3 differ on it
        raise unsupported("a Unicode escape in triple quotes", place)
    return s.Literal(text[3:-3], place)


def unescape(text: str, place: Place) -> str:
    def meaning(escape: re.Match[str]) -> str:
        if not escape[1] and escape[2] not in _ESCAPES:
            raise unsupported(f"the escape `{escape[0]}`", place)
        return chr(int(escape[1], 16)) if escape[1] else _ESCAPES[escape[2]]

    return _ESCAPE.sub(meaning, text)


def code_units(text: str) -> list[int]:
    """A string as the JVM has it, in UTF-16."""
    data = text.encode("utf-16-be", "surrogatepass")
    return [int.from_bytes(data[start : start + 2]) for start in range(0, len(data), 2)]

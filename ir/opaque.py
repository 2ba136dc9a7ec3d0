"""The SMT-LIB text of opaque sorts and operators.

It is the only text of the user's that reaches a solver, so it must be one closed expression:
no command after it, no comment, no binder, and no symbol that chcc generates.
"""

import re

_TOKEN = re.compile(
    r"""[ ]*(?:
        (?P<bracket>[()])
      | (?: "(?:[ !#-~]|"")*" | \#x[0-9a-fA-F]+ | \#b[01]+ | [0-9]+(?:\.[0-9]+)?
          | (?P<symbol>[A-Za-z~!@$%^&*_+=<>.?/-][0-9A-Za-z~!@$%^&*_+=<>.?/-]*)
        )(?=[ ()]|\Z)
    )""",
    re.VERBOSE,
)
_BINDERS = frozenset({"!", "exists", "forall", "lambda", "let", "match", "par"})
_GENERATED = re.compile(r"D[0-9]+(c[0-9]+(s[0-9]+)?)?|[vfp][0-9]+|q[0-9]+_[0-9]+")


def flaw(text: str) -> str | None:
    """Why `text` cannot stand for a sort or an operator, or `None` if it can."""
    position = depth = 0
    while token := _TOKEN.match(text, position):
        position = token.end()
        if symbol := token["symbol"]:
            if symbol in _BINDERS:
                return f"`{symbol}` is a binder"
            if _GENERATED.fullmatch(symbol):
                return f"the name `{symbol}` is reserved"
        depth += {"(": 1, ")": -1}.get(token["bracket"], 0)
        if depth <= 0:
            break
    if text and text[0] != " " and position == len(text) and depth == 0:
        return None
    return "it is not one SMT-LIB token or balanced expression"

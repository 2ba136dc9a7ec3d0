"""A script for one check, taken apart so that Z3 can try a model on it."""

import re
from typing import Any, NamedTuple

from chcc.frontends.smtlib.declaration_order import order_datatypes
from chcc.frontends.smtlib.reader import Form, name_of, read
from chcc.ir.diagnostics import Span
from chcc.ir.names import NameSupply
from chcc.notation.smtlib import applied

_SORTS = ("declare-datatype", "declare-datatypes", "declare-sort", "define-sort")
_DECLARATIONS = ("declare-fun", "declare-const", "declare-rel")
_SYMBOL = re.compile(r'\|[^|]*\||[^\s()|";]+')


class Declaration(NamedTuple):
    symbol: str
    domain: list[str]
    sort: str
    span: Span

    @property
    def command(self) -> str:
        return f"(declare-fun {self.symbol} ({' '.join(self.domain)}) {self.sort})"


class Outline:
    """The frontend has accepted the script, so its commands are well formed."""

    def __init__(self, text: str, file: str) -> None:
        self.sorts: list[str] = []
        self.declarations: list[Declaration] = []
        self.definitions: list[str] = []  # with the constants that stand for Z3's variables
        self.assertions: list[str] = []
        self.symbols = NameSupply(tuple({name_of(each) for each in _SYMBOL.findall(text)}))
        self._variables: set[str] = set()
        checked = False
        order_datatypes(commands := read(text, file))
        for command in commands:
            if command[0] == "exit":
                break
            if not checked or command[0] in ("query", "declare-var", *_DECLARATIONS, *_SORTS):
                self._take(command)
            checked = checked or command[0].startswith(("check-sat", "query"))

    def _take(self, command: Form) -> None:
        match command:
            case [name, *_] if name in _SORTS:
                self.sorts.append(written(command))
            case ["declare-const", symbol, sort]:
                self.declarations.append(Declaration(symbol, [], written(sort), command.span()))
            case [name, symbol, domain, *rest] if name in _DECLARATIONS:
                sort = "Bool" if name == "declare-rel" else written(rest[0])
                sorts = list(map(written, domain))
                self.declarations.append(Declaration(symbol, sorts, sort, command.span()))
            case ["declare-var", symbol, sort] if symbol not in self._variables:
                self._variables.add(symbol)
                self.definitions.append(f"(declare-const {symbol} {written(sort)})")
            case [name, *_] if name.startswith("define-"):
                self.definitions.append(written(command))
            case ["assert" | "rule", formula, *_]:
                self.assertions.append(written(formula))
            case ["prove", formula]:
                self.assertions.append(f"(not {written(formula)})")
            case ["check-sat-assuming", assumptions]:
                self.assertions += map(written, assumptions)
            case ["query", formula, *_]:
                self.assertions.append(f"(not {self._derivable(formula)})")

    def _derivable(self, query: Form | str) -> str:
        for symbol, domain, _, _ in self.declarations:
            if symbol == query and domain:
                names = [self.symbols.fresh("x") for _ in domain]
                binders = " ".join(f"({name} {sort})" for name, sort in zip(names, domain))
                return f"(exists ({binders}) {applied(symbol, names)})"
        return written(query)


def written(tree: Any) -> str:
    return tree if isinstance(tree, str) else f"({' '.join([written(part) for part in tree])})"

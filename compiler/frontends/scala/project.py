"""The files that a compilation may read. Each is parsed only once it may define a wanted name."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from pathlib import Path

from tree_sitter import Node

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.parsing.concrete import parse_tree
from chcc.frontends.scala.parsing.parser import parse
from chcc.frontends.scala.places import Source
from chcc.ir.diagnostics import CompileError

LIBRARY = Path(__file__).with_name("library")

_KEYWORD = r"\b(?:object|class|trait|enum|def|val|var|type|given)[ \t]+"
_NAME = r"`?([\w$]+|[^\s\w(\[{`]+)"
_DEFINITION = re.compile(rf"{_KEYWORD}(?={_NAME})")
_OUTERMOST = re.compile(rf"^(?:[@a-z]\S*[ \t]+)*?{_KEYWORD}{_NAME}", re.MULTILINE)
_PACKAGE = re.compile(r"\bpackage[ \t]+([\w.]+)")
_PARTIAL = re.compile(r"\bdef\s+([^\s\[(:]+)(?:(?!\bdef\b).)*?\brequire\b", re.DOTALL)
_SIGNATURE = re.compile(r"\b(?:def|class)\s+(\w+)(?:\[.*?\])?\s*(\(?)")
_PARENT = re.compile(r"(?:\b(?:extends|with|new)|\bgiven\b[^\n]*?)\s+(?:\w+\.)*(\w+)")


class File:
    """A source file, and what a glance at its text tells. A `trusted` one is not verified."""

    def __init__(self, text: str, name: str, trusted: bool = False, library: bool = False) -> None:
        self.text = text
        self.trusted = trusted
        self.source = Source(text, name, library)

    @cached_property
    def syntax(self) -> s.File | CompileError:
        try:
            return parse(self.source)
        except CompileError as error:
            return error

    @cached_property
    def tree(self) -> Node:
        return parse_tree(self.source)

    @cached_property
    def partial(self) -> frozenset[str]:
        """The names of its functions that may have a `require`."""
        return frozenset(_PARTIAL.findall(self.text))

    @cached_property
    def signatures(self) -> list[tuple[str, bool]]:
        """The name of each function and class, and whether it has parameters."""
        return [(name, bool(opening)) for name, opening in _SIGNATURE.findall(self.text)]

    @cached_property
    def outermost(self) -> frozenset[str]:
        """The names that it defines without indenting them."""
        return frozenset(_OUTERMOST.findall(self.text))

    @cached_property
    def packages(self) -> tuple[str, ...]:
        """The names in its package clauses, in order."""
        return tuple(part for path in _PACKAGE.findall(self._code) for part in path.split("."))

    @cached_property
    def names(self) -> frozenset[str]:
        """All that it may define in a package, and more."""
        if self.source.library and "extensions" not in self.packages:
            return self.outermost
        return frozenset(_DEFINITION.findall(self.text))

    @cached_property
    def parents(self) -> frozenset[str]:
        """The classes of other files that it may extend."""
        return frozenset(_PARENT.findall(self.text)) - self.names

    @cached_property
    def has_implicits(self) -> bool:
        return not self.source.library and bool(re.search(r"\b(given|implicit)\b", self.text))

    @cached_property
    def may_give_ordering(self) -> bool:
        """Whether it may replace the order or the arithmetic that `sorted` and `sum` take."""
        return any(
            name in self._words and not re.search(rf"\b(class|trait) {name}\b", self._code)
            for name in ("Ordering", "Numeric", "Integral")
            if self.has_implicits and name in self.text
        )

    @cached_property
    def extends(self) -> bool:
        """Whether it may have an extension, an implicit class or an implicit conversion."""
        return self.converts or "extension" in self._words

    @cached_property
    def converts(self) -> bool:
        return bool(re.search(r"\bimplicit\s+(\w+\s+)*(class|def)\b", self._code))

    def imports_stainless(self, package: str = "") -> bool:
        return package in self._stainless

    def follows_stainless(self, package: str, cls: str) -> bool:
        """Whether a class that both libraries have, such as `List`, is Stainless's here."""
        if self.imports_stainless(package) or ("Cons" in self._words and "Cons" not in self.names):
            return True
        return cls not in self._words and self.imports_stainless()

    @cached_property
    def _words(self) -> frozenset[str]:
        return frozenset(re.findall(r"\w+", self._code))

    @cached_property
    def _code(self) -> str:
        return re.sub(r"//[^\n]*|/\*.*?\*/", "", self.text, flags=re.DOTALL)

    @cached_property
    def _stainless(self) -> frozenset[str]:
        found = set(re.findall(r"\b(?:stainless|leon)\.(\w+|[*{])", self._code))
        if found & {"_", "*", "{"} or "stainless" in self.packages:
            found |= self._words & {"lang", "collection"}
        return frozenset(found | {""} if found else found)


@lru_cache(maxsize=4096)
def file_of(text: str, name: str, trusted: bool) -> File:
    return File(text, name, trusted)


@cache
def library() -> tuple[File, ...]:
    paths = sorted(LIBRARY.glob("*.scala"))
    return tuple(File(p.read_text("utf-8"), f"<library>/{p.name}", library=True) for p in paths)


def can_be_compiled_together(files: Sequence[File]) -> bool:
    """Whether no two files outside any package define one name."""
    defined = Counter(name for file in files if not file.packages for name in file.outermost)
    return all(number == 1 for number in defined.values())

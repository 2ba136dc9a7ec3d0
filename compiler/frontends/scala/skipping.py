"""Which function an error belongs to, and whether skipping that leaves an obligation unchecked."""

import re

from chcc.frontends.program import Skipped
from chcc.frontends.scala.checking.driver import Checking
from chcc.frontends.scala.checking.scopes import Method
from chcc.frontends.scala.places import Place
from chcc.frontends.scala.project import File, library
from chcc.ir.diagnostics import CompileError

_QUOTED = re.compile(  # an interpolation may hold code, so it is matched only to be kept
    r'(\w(?:""".*?"""|"(?:\\.|\$\{.*?\}|[^"\\])*"))|""".*?"""|"(?:\\.|[^"\\])*"'
    r"|'\\?.'|//[^\n]*|/\*.*?\*/",
    re.DOTALL,
)
_OBLIGING = re.compile(
    r"\b(?:ensuring|holds|assert|check|invariant|match|case|throw|error|choose|asInstanceOf|override"
    r"|while|Nat|unapply)\b|[/%]|==:?\||\b(?:val|var)\s+(?!\w+\s*(?:=|:[^:]))|@law|:\s*\{"
)
_PARTIAL = re.compile(r"\bdef\s+([^\s\[(:]+)(?:(?!\bdef\b).)*?\brequire\b", re.DOTALL)
_ARITHMETIC = re.compile(r"[-+*]|<<|>>|\.to[A-Z]")
_DEFINED = re.compile(r"\b(?:def|class)\s+(\w+)(?:\[.*?\])?\s*(\(?)")
_APPLIED = re.compile(r"(\w+|[)\]}])\s*\(")
_SELECTED = re.compile(r"\.\s*([^\W\d]\w*)")
_HARMLESS = frozenset(
    {"print", "println", "printf", "if", "toString", "Array", "mkString", "foreach"}
    | {"io", "State", "newState", "System", "out"}
)


def blamed(error: CompileError, checking: Checking) -> Place | None:
    """The extent of the function to skip for an error, unless that refuses the whole file."""
    if error.code != "unsupported" or error.span is None:
        return None
    files = checking.declarations.methods
    methods = (
        method for file in files if file.source.file == error.span.file for method in files[file]
    )
    extents = (method.definition.extent for method in methods if method not in checking.skipped)
    return next((each for each in extents if each.covers(error.span)), None)


def skipped_in(main: File, checking: Checking) -> tuple[Skipped, ...]:
    """The skipped functions of a file. One that is surely wrong refuses the file instead."""
    own = [each for each in checking.skipped if each.scope.file is main]
    own.sort(key=lambda each: each.definition.place.start)
    for method in own:
        if checking.skipped[method].code != "unsupported":
            raise checking.skipped[method]
    own = [each for each in own if "@extern" not in each.definition.marks]  # never verified anyway
    return tuple(
        Skipped(
            each.definition.name,
            error.span or each.definition.place.span,
            error.message,
            _obliges(each, checking),
        )
        for each, error in zip(own, map(checking.skipped.__getitem__, own))
    )


def _obliges(method: Method, checking: Checking) -> bool:
    """Judged from the text, since the code could not be read: anything in doubt counts."""
    definition, bodies = method.definition, checking.checker.bodies
    if checking.declarations.is_marked(method, "@extern", "@library"):
        return False
    if method.receiver and bodies[method.receiver].template.parents:
        return True  # it may inherit a contract
    extent = definition.extent
    written = extent.source.data[extent.start : extent.end].decode(errors="replace")
    text = _QUOTED.sub(lambda found: found[1] or " ", written)
    files = [*checking.declarations.files, *library()]
    partial = {
        name
        for file in files
        for name in _PARTIAL.findall(file.text)
        if name[0].isalpha() or not file.source.library or "Nat" in text
    }
    for cls, body in bodies.items():
        if any(each.invariants for each in body.lineage):
            partial.update((cls.name, "copy", *cls.fields))
    defined = {pair for file in files for pair in _DEFINED.findall(file.text)}
    indexed = {name for name, opening in defined if not opening}  # what it returns is applied
    applied = set(_APPLIED.findall(text)) - _HARMLESS
    unknown = (applied | set(_SELECTED.findall(text))) - _HARMLESS - {name for name, _ in defined}
    words = set(re.findall(r"\w+|[^\w\s()\[\]{},;.]+", text)) - {definition.name}
    overflows = checking.unit.strict_arithmetic and _ARITHMETIC.search(text)
    return bool(
        _OBLIGING.search(text) or overflows or unknown or applied & indexed or words & partial
    )

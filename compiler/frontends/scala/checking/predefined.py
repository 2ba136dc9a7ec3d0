"""The outermost scope: the basic types, the top-level packages, and the library with no import."""

from chcc.frontends.scala import types
from chcc.frontends.scala.checking.namespaces import Package, View
from chcc.frontends.scala.checking.scopes import Entry, Namespace, Scope
from chcc.frontends.scala.checking.symbols import Generic, Intrinsic, Unavailable

_FUNDAMENTAL = frozenset({"fundamental"})  # no package that chcc cannot see is taken to hide these
_BASIC = {
    **{each.cls.name: each for each in (types.BOOLEAN, types.UNIT, types.NOTHING, types.BIGINT)},
    **{each.cls.name: each for each in (*types.BITS, types.NAT) if isinstance(each, types.Known)},
    "$Length": types.LENGTH,
}
# The library keeps one copy of what Scala's and Stainless's share, under Stainless's name.
_SHARED = frozenset({"List", "Nil", "::", "Option", "Some", "None", "Either", "Left", "Right"})
_SHARED |= {"Set", "Map"}
# The other lower-case names of `Predef`. An undefined name that is not here is a mistake.
_MISSING = (
    "assume",
    "classOf",
    "printf",
    "sys",
    "java",
    "valueOf",
    "collection",
    "util",
    "io",
    "concurrent",
)
# What Stainless's library has and chcc's lacks, by package, with the reason.
_MUTABLE = "it has mutable state"
_UNSUPPORTED = {
    "lang": {"Cell": _MUTABLE, "MutableMap": _MUTABLE, "swap": "it changes its arguments"}
    | dict.fromkeys(("Real", "Rational"), "chcc has only integers"),
    "io": dict.fromkeys(
        ("State", "newState", "StdIn", "FileInputStream", "FileOutputStream"), _MUTABLE
    ),
    "util": {"Random": _MUTABLE, "TimePoint": _MUTABLE},
    "math": {"BitVectors": "use `Byte`, `Short`, `Int` or `Long`"},
}
# Scala's own collections have such a class too, with another order of its entries.
_ONLY_IMPORTED = frozenset({"ListMap"})


def outermost_scope(root: Package) -> Scope:
    basics = Namespace()
    for name, type_ in _BASIC.items():
        basics.entries["type", name] = [Entry(Generic((), type_), _FUNDAMENTAL)]
    scala, stainless = root.package("scala"), root.package("stainless")
    lang, collection = stainless.package("lang"), stainless.package("collection")
    for name in ("math", "proof", "equations", "io", "util", "annotation"):
        stainless.package(name)
    missing = Namespace()
    for name in _MISSING:
        missing.define(name, Unavailable(""))
    for package, reasons in _UNSUPPORTED.items():
        # Older versions of `lang` lack these, so its import must not hide a program's own.
        home = missing if package == "lang" else stainless.package(package)
        for name, reason in reasons.items():
            home.entries["term", name] = home.entries["type", name] = [Entry(Unavailable(reason))]

    def is_standard(name: str, asker: Scope) -> bool:
        return name in _SHARED and not asker.file.imports_stainless()

    standard = View([collection, lang], is_standard)
    collections, aliases = Namespace(), Namespace()
    collections.define("immutable", standard)
    collections.define("mutable", Unavailable("mutable collections are not supported"))
    aliases.define("collection", collections)
    aliases.define("Predef", scala)
    names = Namespace()
    names.define("scala", View([basics, scala, standard, aliases], lambda *_: True), _FUNDAMENTAL)
    for name in ("stainless", "leon"):
        names.define(name, stainless, _FUNDAMENTAL)
    names.define("_root_", root)
    for name in ("$claim", "$throw", "$table", "$everyKey", "$length", "$unspecified"):
        names.define(name, Intrinsic(name), _FUNDAMENTAL)
    for name, meaning in (("$assert", "assert"), ("require", "require"), ("assert", "assert")):
        names.define(name, Intrinsic(meaning), _FUNDAMENTAL)
    names.define("exists", Intrinsic("exists"))
    stainless.package("equations").define("trivial", Intrinsic("trivial"))
    library = [scala, lang, collection, stainless.package("proof"), scala.package("math")]

    def shows(name: str, asker: Scope) -> bool:
        return name not in _ONLY_IMPORTED or asker.file.source.library

    return Scope(None, View([basics, names, *library, root, missing], shows))

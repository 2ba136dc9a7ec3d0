"""The two libraries: which of their types are compared, and how their values are written."""

from typing import NamedTuple


class Subject(NamedTuple):
    """A type whose members are called: on each value of `receiver`, or else after `prefix`."""

    owner: str
    receiver: tuple | None = None
    prefix: str = ""
    imports: str = ""
    only_implicits: bool = False  # its other members are covered at a simpler element type


class Dialect(NamedTuple):
    header: str
    element: tuple
    kinds: dict[str, str]  # from the full name of a class to what its values are written as
    nil: str
    none: str
    subjects: list[Subject]


def spell(kind):
    """A type, such as `("List", ("Int",))`, in Scala."""
    name, arguments = kind[0], ", ".join(map(spell, kind[1:]))
    if name == "Function":
        return f"({', '.join(map(spell, kind[1:-1]))}) => {spell(kind[-1])}"
    if name == "Tuple":
        return f"({arguments})"
    return f"{name}[{arguments}]" if arguments else name


def _names(package, names):
    return {f"{package}.{name}": name for name in names.split()}


def _containers(e):
    return [("List", e), ("Option", e), ("Either", e, e), ("Set", e), ("Map", e, e)]


def _instances(package, *kinds):
    return [Subject(f"{package}{spell(kind)}", kind) for kind in kinds]


def _objects(package, names):
    return [Subject(f"{package}{name}.type", prefix=f"{name}.") for name in names.split()]


INT, BIG = ("Int",), ("BigInt",)
PRIMITIVES = "Boolean Byte Short Char Int Long"
COMMON = {
    **_names("scala", f"{PRIMITIVES} Unit Array"),
    **{f"scala.Function{n}": "Function" for n in (1, 2)},
    **{f"scala.Tuple{n}": "Tuple" for n in (2, 3)},
    "scala.<repeated>": "Repeated",
    "scala.math.BigInt": "BigInt",
    "java.lang.String": "String",
}

STANDARD = Dialect(
    header="",
    element=INT,
    kinds={
        **COMMON,
        **_names("scala", "Option Some"),
        **_names("scala.util", "Either Left Right"),
        **_names("scala.collection", "Set Map"),
        **_names("scala.collection.immutable", "List Set Map"),
        **dict.fromkeys(_names("scala.collection", "IterableOnce Iterable Iterator Seq"), "Seq"),
        **dict.fromkeys(_names("scala.collection.immutable", "Iterable Seq IndexedSeq"), "Seq"),
        **dict.fromkeys(_names("scala.collection.immutable", "Range Range.Inclusive"), "Range"),
        "java.lang.CharSequence": "String",
        "scala.Any": "Int",
    },
    nil="List[{}]()",
    none="Option.empty[{}]",
    subjects=[
        *_instances("", *_containers(INT), ("Some", INT), ("Left", INT, INT), ("Right", INT, INT)),
        *_instances("", BIG, ("String",), ("Array", INT), ("Tuple", INT, INT)),
        *_instances("", *((name,) for name in PRIMITIVES.split())),
        *(Subject(f"scala.runtime.Rich{name}", (name,)) for name in PRIMITIVES.split()),
        Subject("scala.collection.StringOps", ("String",)),
        Subject("scala.collection.immutable.WrappedString", ("String",)),
        Subject("scala.collection.ArrayOps[Int]", ("Array", INT)),
        Subject("scala.collection.mutable.ArraySeq[Int]", ("Array", INT)),
        *(
            Subject(spell(("List", each)), ("List", each), only_implicits=True)
            for each in (BIG, ("List", INT), ("Tuple", INT, INT))
        ),
        *_objects("", "List Option Either Set Map Array BigInt Byte Short Char Int Long"),
        Subject("scala.math.`package`.type", prefix="math."),
    ],
)

_LANG, _COLLECTION = "stainless.lang.", "stainless.collection."
_PAIRS = ("List", ("Tuple", BIG, BIG))
STAINLESS = Dialect(
    header="import stainless.collection._\nimport stainless.lang._\n",
    element=BIG,
    kinds={
        **COMMON,
        **_names("stainless.lang", "Option Some Either Left Right Set Map Bag"),
        **_names("stainless.collection", "List Cons ListMap"),
    },
    nil="Nil[{}]()",
    none="None[{}]()",
    subjects=[
        *_instances(_COLLECTION, ("List", BIG), ("Cons", BIG), ("ListMap", BIG, BIG)),
        *_instances(_LANG, *_containers(BIG)[1:], ("Bag", BIG)),
        *_instances(_LANG, ("Some", BIG), ("Left", BIG, BIG), ("Right", BIG, BIG)),
        *_objects(_COLLECTION, "List ListOps ListSpecs ListMap ListMapLemmas TupleListOpsGenK"),
        *_objects(_LANG, "Option Set Map Bag StrOps"),
        Subject(
            "stainless.proof.BoundedQuantifiers.type",
            imports="stainless.proof.BoundedQuantifiers._",
        ),
        *(
            Subject(f"stainless.{name}.`package`.type", imports=f"stainless.{name}._")
            for name in ("math", "proof", "lang")
        ),
        Subject(f"{_COLLECTION}ListOps.ListBigIntOps", ("List", BIG), imports="ListOps._"),
        Subject(
            f"{_COLLECTION}ListOps.FlattenableListOps[BigInt]",
            ("List", ("List", BIG)),
            imports="ListOps._",
        ),
        Subject(f"{_COLLECTION}ListMap.ToListMapOps[BigInt, BigInt]", _PAIRS, imports="ListMap._"),
        Subject(f"{_LANG}Map.ToMapOps[BigInt, BigInt]", _PAIRS, imports="Map.ToMapOps"),
        Subject(f"{_LANG}Map.MapOps[BigInt, BigInt]", ("Map", BIG, BIG)),
        Subject(f"{_LANG}Either.MergeableEither[BigInt]", ("Either", BIG, BIG)),
        Subject(f"{_LANG}BooleanDecorations", ("Boolean",)),
        Subject(f"{_LANG}StringDecorations", ("String",)),
        Subject(f"{_LANG}ArrayUpdating[BigInt]", ("Array", BIG)),
        Subject("stainless.proof.ProofOps", ("Boolean",), imports="stainless.proof._"),
        *_instances("", BIG),
    ],
)

# Stainless lacks many members of these, and an extension of such a name is then the one called.
STANDARD_CONTAINERS = [*_containers(BIG), ("Some", BIG), ("Left", BIG, BIG), ("Right", BIG, BIG)]

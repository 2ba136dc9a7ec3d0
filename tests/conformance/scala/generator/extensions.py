"""Extension methods, which lose to members and compete with each other."""

from tests.conformance.scala.generator.grammar import NUMBERS

# Some are members in the standard library, some only in Stainless's, and some in neither.
NAMESAKES = {
    ("List[Int]", "<Ints>"): "size length sum isize content unique tailOption rotate second",
    ("Option[Int]", "Option(<Int>)"): "size knownSize content value",
    ("Int", "<Int>"): "abs signum toInt sign mod twice",
    ("Long", "<Long>"): "abs signum toInt mod",
    ("BigInt", "<BigInt>"): "abs signum toInt bitLength twice",
    ("(Int, Int)", "(<Int>, <Int>)"): "_1 _3 size first",
}


def extensions(p):
    """Extensions of a class and of its subclass, in the scope, a companion or an import."""
    root, leaf, holder = p.type_name(), p.type_name(), p.type_name()
    name = p.function_name()

    def extension(kind, probability=0.5):
        return p.maybe(f"extension (x: {kind}) def {name}: Int = {p.tag()}", probability)

    member = p.maybe(f"{p.maybe('private ', 0.3)}def {name}: Int = {p.tag()}", 0.4)
    p.declare(
        f"sealed trait {root}",
        p.layout.template(f"object {root}", extension(root, 1)),
        p.layout.template(f"case class {leaf}(n: Int) extends {root}", member),
        p.layout.template(f"object {holder}", extension(p.pick(root, leaf), 1)),
    )
    if nearby := extension(root, 0.3):
        p.declare(nearby, *filter(None, [extension(leaf)]))
    for receiver in f"{leaf}(1)", f"({leaf}(1): {root})":
        p.query("Int", f"{receiver}.{name}")
    if not nearby or p.risk():
        p.query("Int", f"import {holder}.{p.layout.wildcard()}", f"{leaf}(1).{name}")


def number_extensions(p):
    """Extensions of several number types under one name, and a generic one."""
    name, generic = p.function_name() + "Of", p.function_name() + "Of"
    kinds = p.some(NUMBERS, 1, 3)
    for kind in kinds:
        p.declare(f"extension (x: {kind}) def {name}(y: Int): {kind} = x * {p.tag()} + y")
    p.declare(f"extension [T](x: List[T]) def {generic}(y: T): T = if (x.isEmpty) y else x.head")
    forms = [f"<{kind}>.{name}(<Int>)" for kind in kinds]
    forms += [f"(<{kinds[0]}> {name} <Int>)", f"{name}(<{kinds[0]}>)(<Int>)"]
    forms += [f"<Ints>.{generic}(<Int>)", *[f"<Int>.{name}(1)"] * p.risk(0.7)]
    p.ask({"BigInt": forms})


def library_extensions(p):
    """An extension of a type of the library, which may have a member of that name."""
    kind, value = p.choice(list(NAMESAKES))
    holder, name = p.type_name(), p.choice(NAMESAKES[kind, value].split())
    extension = f"extension (x: {kind}) def {name}: Int = {p.tag()}"
    p.declare(p.layout.template(f"object {holder}", extension))
    p.query("BigInt", f"import {holder}.{p.layout.wildcard()}", f"{value}.{name}", depth=1)


FEATURES = extensions, number_extensions, library_extensions

"""Name resolution: imports, nested scopes and packages, all competing for a few names."""

from typing import NamedTuple

from tests.conformance.scala.generator.layout import braces
from tests.conformance.scala.generator.program import MEMBERS

WILDCARD, NAMED, INHERITED, DEFINED = range(4)


class Binding(NamedTuple):
    name: str
    level: int
    precedence: int


def imports(p):
    """Objects and blocks inside one another, with imports between their uses of names."""
    libraries = {}
    for _ in p.times(2, 3):
        name, members = p.type_name(), _members(p, 2, 3)
        definition = p.layout.template(f"object {name}", *members.values())
        if p.chance(0.25):
            outer = p.type_name()
            name, definition = f"{outer}.{name}", p.layout.template(f"object {outer}", definition)
        libraries[name] = list(members)
        p.declare(definition)
    user = p.type_name()
    definition, uses = _object(p, user, libraries, [], 0)
    p.declare(definition)
    for use in uses:
        p.query("Int", f"{user}.{use}")


def hidden_imports(p):
    """An inner wildcard that renames or hides a name leaves it to an outer import."""
    outer, inner, (name, alias) = p.type_name(), p.type_name(), p.some(MEMBERS, 2, 2)
    for each in (outer, inner):
        p.declare(p.layout.template(f"object {each}", f"def {name}: Int = {p.tag()}"))
    arrow, star = p.layout.either(("=>", "_"), ("as", "*"))
    selector = f"{{{name} {arrow} {p.pick(alias, '_')}, {star}}}"
    p.query("Int", f"import {outer}.{star}", braces(f"import {inner}.{selector}", name))


def rival_imports(p):
    """Imports of one name, by name and by wildcard, with uses before and between them."""
    name, star, owners = p.choice(MEMBERS), p.layout.either("_", "*"), []
    for _ in range(3):
        owners.append(p.type_name())
        p.declare(p.layout.template(f"object {owners[-1]}", f"def {name}: Int = {p.tag()}"))
    first, second = p.pick((name, star), (star, name))
    statements = [f"val u0: Int = {name}", f"import {owners[1]}.{first}", f"val u1: Int = {name}"]
    statements += [f"import {owners[2]}.{second}", f"val u2: Int = {name}"]
    body = *statements, _digest(["u0", "u1", "u2"])
    p.query("Int", f"import {owners[0]}.{star}", braces(*body))
    holder, members = p.type_name(), (each.replace("val ", "def ") for each in statements)
    inner = p.layout.template("object Inner", *members)
    p.declare(p.layout.template(f"object {holder}", f"import {owners[0]}.{star}", inner))
    p.query("Int", _digest([f"{holder}.Inner.u{n}" for n in range(3)]))


def exports(p):
    """An object passes on another's members, which compete with its own and with outer ones."""
    origin, face, members = p.type_name(), p.type_name(), _members(p, 2, 3)
    p.declare(p.layout.template(f"object {origin}", *members.values()))
    statement, bound = _import(p, {origin: list(members)}, 0)
    own = _members(p, 0, p.pick(0, 0, 1))
    inside = f"def inside: Int = {_digest([each.name for each in bound] or ['0'])}"
    exported = statement.replace("import", "export").replace("=>", "as")
    p.declare(p.layout.template(f"object {face}", exported, *own.values(), inside))
    p.query("Int", f"{face}.inside")
    for each in bound:
        p.query("Int", f"import {origin}.*", braces(f"import {face}.*", f"{face}.{each.name}"))


def _members(p, least, most):
    names = p.some(MEMBERS, least, most)
    return {name: f"{p.pick('def', 'def', 'val')} {name}: Int = {p.tag()}" for name in names}


def _object(p, name, libraries, bindings, level):
    own, header = _members(p, 0, p.pick(0, 1)), f"object {name}"
    bindings = bindings + [Binding(each, level, DEFINED) for each in own]
    if p.chance(0.25):
        parent, inherited = p.type_name(), p.choice([each for each in MEMBERS if each not in own])
        hidden = p.chance(0.3)
        member = f"{'private ' * hidden}def {inherited}: Int = {p.tag()}"
        p.declare(p.layout.template(f"sealed trait {parent}", member))
        header = f"case object {name} extends {parent}"
        bindings += [Binding(inherited, level, INHERITED)] * (not hidden)
    statements, uses = _statements(p, "def", libraries, bindings, level)
    return p.layout.template(header, *own.values(), *statements), uses


def _block(p, libraries, bindings, level):
    own = _members(p, 0, 1)
    bindings = bindings + [Binding(each, level, DEFINED) for each in own]
    statements, uses = _statements(p, "val", libraries, bindings, level)
    for definition in own.values():  # a `def` holds in its whole block, and so does a `val`
        statements.insert(p.randint(0, len(statements)) if p.risk(0.7) else 0, definition)
    return braces(*statements, _digest(uses))


def _statements(p, keyword, libraries, bindings, level):
    statements, uses = [], []
    for _ in range(p.randint(2, 3) if level == 0 else p.randint(1, 2)):
        for _ in p.times(0 if uses else 1, 2):
            statement, bound = _import(p, libraries, level)
            statements.append(statement)
            bindings = bindings + bound
        if level < 2 and p.chance(0.2):
            value = _block(p, libraries, bindings, level + 1)
        elif level < 2 and keyword == "def" and p.chance(0.15):
            inner = p.type_name()
            definition, inner_uses = _object(p, inner, libraries, bindings, level + 1)
            statements.append(definition)
            value = _digest([f"{inner}.{use}" for use in inner_uses])
        else:
            usable = [name for name in MEMBERS if p.risk(0.15) or _seems_clear(name, bindings)]
            value = _digest(usable or ["0"])
        uses.append(f"u{p.tag()}")
        statements.append(f"{keyword} {uses[-1]}: Int = {value}")
    return statements, uses


def _import(p, libraries, level):
    library = p.choice(list(libraries))
    members = libraries[library]
    name = p.choice(members)
    alias = p.choice([each for each in MEMBERS if each != name])
    rest = [each for each in members if each != name]
    arrow, star = p.layout.either(("=>", "_"), ("as", "*"))
    selector, named, others = p.pick(
        (star, [], members),
        (name, [name], []),
        (f"{{{', '.join(members)}}}", members, []),
        (f"{{{name} {arrow} {alias}}}", [alias], []),
        (f"{{{name} {arrow} {alias}, {star}}}", [alias], rest),
        (f"{{{name} {arrow} _, {star}}}", [], rest),
    )
    bound = [Binding(each, level, NAMED) for each in named]
    return f"import {library}.{selector}", bound + [Binding(n, level, WILDCARD) for n in others]


def _seems_clear(name, bindings):
    """Whether one binding is innermost and outranks the rest. It only steers towards validity."""
    rivals = sorted(binding for binding in bindings if binding.name == name)
    if not rivals:
        return False
    best = rivals.pop()
    return best not in rivals and all(rival.precedence <= best.precedence for rival in rivals)


def _digest(values):
    return " + ".join(f"{value} * {100**n}" if n else value for n, value in enumerate(values))


def shadowing(p):
    """One name as a function, a field, a parameter, a local and a pattern's variable."""
    name, owner = p.function_name(), p.type_name()
    body = name
    for _ in p.times(1, 3):
        body = p.pick(
            f"{{ val {name} = {p.tag()}; {body} }} * 2 + {name}",
            f"{{ def {name}: Int = {p.tag()}; {body} }} - {name}",
            f"(({name} + 1) match {{ case {name} => {body} }})",
            f"List({name} * 2).map({name} => {body}).head",
            f"{{ val x = {name}; {{ val {name} = x + 1; {body} }} }}",
            f"{{ val x = {name}; val {name} = 1; x + ({body}) }}" if p.risk() else body,
        )
    field, parameter = p.pick(name, "n"), p.pick(name, "m")
    method = f"def v({parameter}: Int): Int = {body} + this.{field}"
    p.declare(
        f"def {name}: Int = {p.tag()}",
        p.layout.template(f"case class {owner}({field}: Int)", method),
    )
    p.query("Int", f"{owner}({p.tag()}).v({p.tag()})")
    p.query("Int", body)


def extractors(p):
    """A pattern names a class that a method with parameters hides from expressions."""
    name, owner, tag = p.type_name(), p.type_name(), p.tag()
    rival = p.pick(f"def {name}(x: Int): Int", f"def {name}(): Int", f"def {name}[T](x: T): Int")
    use = f"new {name}({tag}) match {{ case {name}(x) => x + 1 }}"
    holder = p.pick(f"object {owner}", f"case class {owner}()")
    p.declare(
        f"case class {name}(x: Int)",
        p.layout.template(holder, f"{rival} = {p.tag()}", f"def v: Int = {use}"),
    )
    value = owner if holder.startswith("object") else f"{owner}()"
    p.query("Int", f"{value}.v")
    p.query("Int", f"val o = {value}", "import o.*", use)
    p.query("Int", f"{rival} = {p.tag()}", use)


def namesakes(p):
    """Classes and functions of one name in different objects, and ones that hide the library's."""
    first, second = p.type_name(), p.type_name()
    name = p.pick("Item", "Item", "Some", "Left", "Cons", "Set")
    for owner in first, second:
        data = p.layout.template(f"case class {name}(n: Int)", "def v: Int = <Int n>")
        p.declare(p.layout.template(f"object {owner}", data, f"def w(x: {name}): Int = x.v + 1"))
    star = p.layout.wildcard()
    p.query("Int", f"{first}.{name}(<Int>).v - {second}.w({second}.{name}(<Int>))", depth=0)
    p.query("Int", f"import {first}.{star}", f"w({name}({p.tag()}))")
    rival = star if p.risk() else name
    p.query("Int", f"import {second}.{rival}", f"import {first}.{star}", f"{name}({p.tag()}).v")


def packages(p):
    """Definitions spread over packages. `package a.b` sees less than `b` inside `a` does."""
    outer = f"pack{p.tag()}"
    star = p.layout.wildcard()

    def package(name, *members):
        return p.layout.template(f"package {name}", *members)

    def owner():
        return p.layout.template("object Own", f"def v: Int = {p.tag()}")

    def user(name):
        return f"def {name}: Int = {p.pick('Own.v', 'Own.v', f'{outer}.Own.v', 'Own.v * 2')}"

    hidden = f"private[{outer}] def k: Int = {p.tag()}"
    nested = package("inner", p.maybe(owner(), 0.3), user("v"), "def w: Int = k")
    imported = p.maybe(f"import {outer}.{p.pick(star, 'Own')}") * p.risk()
    parts = [
        package(outer, owner(), hidden, nested),
        package(f"{outer}.side", imported, user("v")),
        package(outer, p.layout.template("object Again", user("v"))),
    ]
    p.declare_in_file(*p.shuffled(parts), *[owner()] * (not p.risk()))
    forms = [f"{outer}.{path}" for path in ("inner.v", "inner.w", "side.v", "Again.v")]
    forms += [f"{{ import {outer}.{{side => s}}; s.v }}", f"{{ import {outer}.{star}; inner.v }}"]
    p.ask({"Int": forms}, 3, 4)
    if p.risk():
        p.query("Int", f"{outer}.k")


FEATURES = (
    imports,
    hidden_imports,
    rival_imports,
    exports,
    shadowing,
    extractors,
    namesakes,
    packages,
)

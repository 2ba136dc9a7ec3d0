"""Members of classes: overriding, dispatch and access."""

from typing import NamedTuple

from tests.conformance.scala.generator.grammar import NUMBERS
from tests.conformance.scala.generator.program import MEMBERS


class Member(NamedTuple):
    form: str  # "abstract", "def", "val", "lazy val" or "field"
    access: str


OVERRIDERS = {
    None: ("def", "def", "def", "val", "lazy val", "abstract", "field"),
    "abstract": ("def", "def", "val", "lazy val", "field"),
    "def": ("def", "def", "val", "lazy val", "field"),
    "val": ("val", "field"),
    "lazy val": ("lazy val",),
}


def overriding(p):
    """A sealed hierarchy, each class of which may define, override or hide each name."""
    types = {name: p.ranked(NUMBERS) for name in MEMBERS}
    chain, inherited = [], {}
    keyword = p.pick("trait", "abstract class")
    for _ in p.times(1, 2):
        name = p.type_name()
        body, _, inherited = _body(p, name, types, inherited, is_leaf=False)
        parent = f" extends {chain[-1]}" if chain else ""
        p.declare(p.layout.template(f"sealed {keyword} {name}{parent}", *body))
        chain.append(name)
    for _ in p.times(1, 2):
        name = p.type_name()
        body, fields, visible = _body(p, name, types, inherited, is_leaf=True)
        if fields or p.chance():
            header = f"case class {name}({', '.join(fields)})"
            value = f"{name}({', '.join(str(p.tag()) for _ in fields)})"
        else:
            header, value = f"case object {name}", name
        p.declare(p.layout.template(f"{header} extends {chain[-1]}", *body))
        for owner in p.some([*chain, name], 1, 2):
            receiver = value if owner == name else p.pick(value, f"({value}: {owner})")
            p.query("BigInt", f"{receiver}.in{owner}")
        public = [each for each in visible if not visible[each].access or p.risk()]
        for member in p.some(public, 1, 1):
            p.query("BigInt", f"{value}.{member} + Int.MaxValue")  # it wraps if it is an `Int`


def _body(p, owner, types, inherited, is_leaf):
    """The members of a class, its fields, and what it passes on."""
    body, fields, visible = [], [], dict(inherited)
    for name in reversed(MEMBERS):  # each may call those before it, so that none recurses
        old = inherited.get(name)
        if p.chance(0.3) and not (is_leaf and old and old.form == "abstract"):
            continue
        unfit = "abstract" if is_leaf else "field"
        form = p.choice([each for each in OVERRIDERS[old and old.form] if each != unfit])
        access = p.pick("", old.access) if old else p.pick("", "", "private ", "protected ")
        access = "" if form in ("abstract", "field") else access
        needed = old and (old.form != "abstract" or p.chance()) and not p.risk(0.1)
        prefix = f"{'override ' if needed else ''}{access}"
        typed = f"{name}: {types[name]}"
        if form == "field":
            fields.append(f"{prefix}val {typed}" if prefix else typed)
        elif form == "abstract":
            body.append(f"def {typed}")
        else:
            callees = [n for n in visible if MEMBERS.index(n) > MEMBERS.index(name)]
            calls = [n for n in callees if form != "val" and types[n] in (types[name], "Int")]
            value = " + ".join([*p.some(calls, 0, 2), str(p.tag())])
            head = name if old and p.chance(0.3) else typed  # then its type is the parent's
            body.append(f"{prefix}{form} {head} = {value}")
        visible[name] = Member(form, access)
    terms = [f"{p.maybe('this.', 0.2)}{name} * {100**n}" for n, name in enumerate(visible)]
    body.append(f"def in{owner}: BigInt = {' + '.join(['BigInt(0)', *terms])}")
    return body, fields, {n: member for n, member in visible.items() if member.access != "private "}


def access(p):
    """Private members: seen from a companion, passed over by an import, or out of reach."""
    owner, rival = p.type_name(), p.type_name()
    modifiers = ("private ", "private ", "protected ", "private[this] ", f"private[{owner}] ")
    modifier = p.choice(modifiers)
    shared = p.choice(modifiers) if p.risk() else "private "
    p.declare(
        p.layout.template(
            f"case class {owner}({p.maybe('private val ')}n: Int)",
            f"{shared}def w: Int = <Int n>",
            f"def both(that: {owner}): Int = that.w - w + {owner}.k",
        ),
        p.layout.template(
            f"object {owner}",
            f"{modifier}def v: Int = {p.tag()}",
            f"{shared}val k: Int = {p.tag()}",
            f"def peek(x: {owner}): Int = x.w + x.n + v",
            f"private def at(x: Int): Int = {p.tag()}",
            f"def at(x: Long): Int = {p.tag()}",
            "def inside: Int = at(1)",
        ),
        p.layout.template(f"object {rival}", f"def v: Int = {p.tag()}"),
    )
    star = p.layout.wildcard()
    forms = [
        f"{owner}.peek({owner}(<Int>))",
        f"{owner}(<Int>).both({owner}(<Int>))",
        f"{owner}.at(1) * 100 + {owner}.inside",
        f"{{ import {rival}.{star}; {{ import {owner}.{star}; v }} }}",
    ]
    p.ask({"Int": forms}, 2, 3)
    if p.risk(0.6):
        p.query("Int", p.pick(f"{owner}.v", f"{owner}.k", f"{owner}(1).w", f"{owner}(1).n"))


FEATURES = overriding, access

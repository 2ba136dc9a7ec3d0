"""Givens and implicits: which one is found, and what it converts."""

from tests.conformance.scala.generator.layout import braces


def _given(p, kind, value):
    name = f"i{p.tag()}"
    return p.pick(
        f"implicit {p.pick('val', 'def')} {name}: {kind} = {value}",
        f"given {name}: {kind} = {value}",
    )


def _using(p, parameter):
    return f"({p.pick('using', 'implicit')} {parameter})"


def given_scopes(p):
    """Givens of one type in its companion, in an import, in a parameter and in nested blocks."""
    kind, holder, name, relay = p.type_name(), p.type_name(), p.function_name(), p.function_name()

    def given():
        return _given(p, kind, f"{kind}({p.tag()})")

    p.declare(
        f"case class {kind}(n: Int)",
        p.layout.template(f"object {kind}", "" if p.risk() else given()),
        p.layout.template(f"object {holder}", given()),
        f"def {name}(x: Int){_using(p, f'c: {kind}')}: Int = x * 100 + c.n",
        f"def {relay}{p.maybe(_using(p, f'c: {kind}'), 0.7)}: Int = {name}(1)",
    )
    uses = [
        f"{name}(<digit>)",
        relay,
        f"{name}(2)(using {kind}({p.tag()}))",
        f"{p.pick('summon', 'implicitly')}[{kind}].n",
    ]

    def scope(depth):
        imported = f"import {holder}.{p.pick('*', '_', 'given', '{given, *}')}"
        sources = [p.pick("", imported, given(), f"given {kind} = {kind}({p.tag()})")]
        sources += [given()] if p.risk() else []
        if depth and p.chance():
            inner = f"val x = {braces(*scope(depth - 1))}"
            return [*filter(None, sources), inner, f"x * 1000 + {p.choice(uses)}"]
        return [*filter(None, sources), p.choice(uses)]

    for _ in p.times(2, 3):
        p.query("Int", *scope(2))


def type_classes(p):
    """Instances for numbers, derived ones for lists and pairs, and context bounds."""
    name, user = p.type_name(), p.function_name()

    def instance(kind, body, parameters="", needs=""):
        method, header = f"def v(x: {kind}): Int = {body}", f"i{p.tag()}{parameters}"
        if p.chance():
            return p.layout.given(f"{header}{needs.format('using')}: {name}[{kind}]", method)
        value = p.layout.template(f"new {name}[{kind}]", method)
        form = "def" if parameters else "val"
        return f"implicit {form} {header}{needs.format('implicit')}: {name}[{kind}] = {value}"

    pair = f"({{}} a: {name}[T], b: {name}[U])"
    instances = [
        instance("Int", "<Int x>"),
        instance("Boolean", f"if (x) {p.tag()} else {p.tag()}"),
        instance("List[T]", "x.foldLeft(1)(_ * 7 + a.v(_))", "[T]", f"({{}} a: {name}[T])"),
        instance("(T, U)", "a.v(x._1) * 5 - b.v(x._2)", "[T, U]", pair),
    ]
    if p.chance(0.3):  # more specific than the derived one
        instances.append(instance("List[Int]", p.tag()))
    p.declare(
        p.layout.template(f"{p.pick('trait', 'abstract class')} {name}[T]", "def v(x: T): Int"),
        p.layout.template(f"object {name}", *instances),
        p.pick(
            f"def {user}[T: {name}](x: T): Int = {p.pick('summon', 'implicitly')}[{name}[T]].v(x)",
            f"def {user}[T](x: T){_using(p, f'c: {name}[T]')}: Int = c.v(x)",
        ),
    )
    values = ["<Int>", "<Boolean>", "<Ints>", "(<Int>, <Boolean>)", "List((<Boolean>, <Ints>))"]
    for value in p.some(values + ["<Long>"] * p.risk(0.7), 2, 3):
        local = [instance("Int", f"x + {p.tag()}")] if p.chance(0.3) else []
        p.query("Int", *local, f"{user}(({value}))", depth=0)


def conversions(p):
    """Implicit classes and conversions, which are tried only where nothing else fits."""
    wrapper, data, name = p.type_name(), p.type_name(), p.function_name()
    p.declare(
        p.layout.template(f"case class {data}(n: Int)", "def v: Int = <Int n>"),
        p.layout.template(
            f"object {data}",
            f"implicit def from(x: Int): {data} = {data}(x + {p.tag()})",
            p.layout.template(
                f"implicit class {wrapper}(x: {data})",
                f"def v: Int = {p.tag()}",
                "def w(y: Int): Int = x.n * 10 + y",
            ),
        ),
        p.layout.template(
            f"implicit class {wrapper}Ops(x: Int)", f"def +|(y: Int): Int = x * {p.tag()} - y"
        ),
        f"def {name}(x: {data}): Int = x.n",
        *[f"def {name}(x: Long): Int = {p.tag()}"] * p.chance(0.3),
    )
    forms = [
        f"{data}(<Int>).v",
        f"{data}(<Int>).w(<Int>)",
        "(<Int> +| <Int> * 2 +| <Int>)",
        f"{wrapper}Ops(<Int>).+|(1)",
        p.pick(f"{name}(<Int>)", f"{{ val x: {data} = <Int>; x.n }}"),
    ]
    p.ask({"Int": forms}, 2, 3)


FEATURES = given_scopes, type_classes, conversions

"""Sets, maps and arrays."""

SETS = {
    "Set": [
        "Set.empty[Int]",
        "Set(<digit>, <digit>, <digit>)",
        "(<Set> + <Int>)",
        "(<Set> - <digit>)",
        *(f"(<Set> {op} <Set>)" for op in ("++", "--", "&")),
        "<Ints>.toSet",
        "(if (<Boolean>) <Set> else <Set>)",
    ],
    "Boolean": [
        "<Set>.contains(<digit>)",
        "<Set>(<Int>)",
        "<Set>.subsetOf(<Set>)",
        "(<Set> == <Set>)",
        "<Set>.isEmpty",
        "<Set>.filter(x => <Boolean x>).contains(<digit>)",
        "(Some(<Set>) == Some(<Set>))",
    ],
    "Int": ["<Set>.size"],
}
MAPS = {
    "Map": [
        "Map.empty[Int, Int]",
        "Map(<digit> -> <small>, <digit> -> <small>, (<digit>, <small>))",
        "(<Map> + (<digit> -> <Int>))",
        "<Map>.updated(<Int>, <Int>)",
        "(<Map> - <digit>)",
        "(<Map> ++ <Map>)",
        "(if (<Boolean>) <Map> else <Map>)",
        "<Ints>.foldLeft(<Map>)((m, x) => m.updated(x, m.getOrElse(x, 0) + 1))",
    ],
    "Boolean": ["<Map>.contains(<digit>)", "(<Map> == <Map>)", "<Map>.get(<digit>).isDefined"],
    "Int": [
        "<Map>.getOrElse(<digit>, <Int>)",
        "(<Map>.get(<digit>) match { case Some(x) => <Int x>; case None => <Int> })",
        "Map((<digit>, true) -> <Map>).getOrElse((1, true), <Map>).getOrElse(<digit>, 9)",
    ],
}
ARRAYS = ["Array(<Int>, <Int>, <Int>)", "Array.fill(3)(<Int>)", "new Array[Int](3)"]


def _ask(p, rules):
    p.learn(rules)
    p.ask({kind: rules[kind] for kind in ("Int", "Boolean")}, depth=2)


def sets(p):
    _ask(p, SETS)


def maps(p):
    _ask(p, MAPS)
    p.query("Int", "<Map>(<digit>)")


def arrays(p):
    """Updates of a local array, which an alias shares and a copy does not."""
    total = p.function_name()
    body = f"if (i < 0 || i >= a.length) 0 else a(i) + 10 * {total}(a, i + 1)"
    p.declare(f"def {total}(a: Array[Int], i: Int): Int = {body}")
    for _ in p.times(2, 3):
        other = p.pick("a.clone()", "a.updated(1, <Int>)", p.choice(ARRAYS), p.pick("a", "a.clone"))
        statements = [f"val a = {p.choice(ARRAYS)}", f"val b = {other}"]
        statements += [_update(p) for _ in p.times(1, 3)]
        p.query("(Int, Int)", *statements, f"({total}(a, 0), {total}(b, 0))", depth=1)
    p.query("Int", p.pick("Array.fill(<small>)(1).length", "Array(1, 2)(<small>)"))
    filled = f"{p.pick('List', 'Array')}.fill(<digit>) {{ made += 1; made }}"
    p.query("Int", "var made = 0", f"val filled = {filled}", "made")


def _update(p):
    def cell():
        return f"{p.pick('a', 'a', 'b')}({p.choice('012') if p.chance(0.93) else '<small>'})"

    loop = p.layout.loop("i < a.length", [f"a(i) = {cell()} <op> <Int i>", "i += 1"])
    return p.pick(
        f"{cell()} = <Int>",
        f"{cell()} <op>= {cell()}",
        p.layout.branch(f"{cell()} <cmp> <Int>", [f"{cell()} = {cell()}"]),
        p.layout.define(f"val u{p.tag()}: Unit", "var i = 0", loop),
    )


FEATURES = sets, maps, arrays

"""Numeric typing: where a number is widened decides where it wraps around."""

from tests.conformance.scala.generator.grammar import NUMBERS, SCALARS

LITERALS = {
    "Int": ["0x7fffffff", "0xFFFFFFFF", "0x80000000", "(-0x1)", "1_000_000", "0XaB", "46341"],
    "Long": ["0xFFFFFFFFL", "0x8000000000000000L", "2147483648L", "Long.MinValue", "3037000500l"],
    "BigInt": ['BigInt("123456789012345678901234567890")', 'BigInt("-9223372036854775809")'],
}
CONVERSIONS = {
    "Int": [
        "<Long>.toInt",
        "<BigInt>.toInt",
        "(-<Int>)",
        "<Int>.abs",
        "(<Int> max <Int>)",
        "<Int>.min(<Int>)",
        "<BigInt>.signum",
    ],
    "Long": ["<BigInt>.toLong", "(-<Long>)", "<Long>.abs", "(<Int>: Long)", "(<Long> max <Int>)"],
    "BigInt": [
        "BigInt(<Long>)",
        "(<Int> <op> <BigInt>)",
        "(<BigInt> <op> <Long>)",
        "(<Int>: BigInt)",
        "(-<BigInt>)",
        "<BigInt>.abs",
        "(<BigInt> mod 7)",
    ],
    "Boolean": [f"(<{a}> <cmp> <{b}>)" for a in NUMBERS for b in NUMBERS if a != b],
}

# Sums that overflow if they are done in `Int`, whatever type is expected of them.
OVERFLOWS = [
    "<edge> <op> <edge>",
    "<edge> <op> <edge> <op> <Long>",
    "<Long> + <edge> * <edge>",
    "-<edge> <div> <divisor>",
    "(if (<Boolean>) <edge> else <Int>) + <edge>",
    "if (<Boolean>) <edge> + <edge> else <Long>",
    "{ val x = <edge>; x + x }",
    "List(<edge>, <edge>).foldLeft(0)(_ + _)",
    "List(<edge>, <edge>).foldLeft(0L)(_ + _)",
    "List(<edge>, <edge>).foldRight(1)((x, y) => x + y)",
    "List(<edge>, <edge>).foldLeft[Long](0)(_ + _)",
    "List(<edge>, <edge>).sum",
    "List(<edge>, 1L).head + <edge>",
    "List[Long](<edge>, <edge>).sum",
    "List(<edge>).map(x => x + x).head",
    "Some(<edge>).map(_ * 2).getOrElse(0)",
    "(<edge>, 1L)._1 + <edge>",
]

# A literal takes the type of the other branch, and other expressions do not.
MIXTURES = [
    "(if (<Boolean>) 2147483647 else <Long>) + <edge>",
    "(<Int> match { case 0 => <Long>; case _ => 2147483647 }) + <edge>",
]


def arithmetic(p):
    p.learn(LITERALS)
    p.learn(CONVERSIONS)
    for kind in p.some(SCALARS, 2, 4):
        p.query(kind, f"<{kind}>", depth=3)


def widening(p):
    """An expression of a narrow type in the places where a wider one is expected."""
    name, kind = p.function_name(), p.pick("Long", "BigInt")
    p.declare(f"def {name}(x: {kind}): {kind} = x + 1")
    for value in p.some(OVERFLOWS + MIXTURES, 2, 3):
        statements = p.pick(
            [value],
            [f"val y: {kind} = {value}", "y"],
            [f"val y = {value}", "y + <edge>"],
            [f"def y = {value}", "y * 2"],
            [f"{name}({value})"],
            [f"val y: ({kind}, Int) = ({value}, 1)", "y._1 + <edge>"],
            [f"val y: Option[{kind}] = Some({value})", "y.get + <edge>"],
            [f"val y: List[{kind}] = List({value}, 1)", "y.head + <edge>"],
        )
        p.query(kind, *statements, depth=1)


def aliases(p):
    """Type aliases, of which an inner one hides an outer."""
    name, pair, owner = p.type_name(), p.type_name(), p.type_name()
    outer, inner = p.some(NUMBERS, 2, 2)
    double = f"def v(x: {name}): {name} = x + x"
    p.declare(
        f"type {name} = {outer}",
        f"type {pair}[T] = (T, {name})",
        p.layout.template(f"object {owner}", *p.shuffled([f"type {name} = {inner}", double])),
    )
    forms = [
        f"{owner}.v(<edge>)",
        f"{{ val x: {name} = <edge>; x * x }}",
        f"{{ val x: {owner}.{name} = <edge>; x * x }}",
        f"{{ val x: {pair}[{inner}] = (<edge>, <edge>); x._1 * x._1 + x._2 * x._2 }}",
        f"{{ type {name} = {inner}; val x: {name} = <edge>; x + x }}",
    ]
    p.ask({"BigInt": forms})


FEATURES = arithmetic, widening, aliases

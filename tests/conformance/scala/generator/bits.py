"""`Byte` and `Short`, shifts and bit operations."""

NARROW = {
    "Byte": ["(127: Byte)", "(-128: Byte)", "Byte.MinValue", "<small>.toByte", "<Int>.toByte"],
    "Short": [
        "(300: Short)",
        "Short.MaxValue",
        "<Int>.toShort",
        "<Long>.toShort",
        "(<Byte>: Short)",
    ],
    "Int": [
        "(<Byte> <op> <Byte>)",
        "(<Short> <op> <Byte>)",
        "(<Short> * <Short> * <Short>)",
        "(<Byte> <div> <divisor>)",
        "(-<Byte>)",
        "(<Byte> + <Byte>).toByte.toInt",
        "<Short>.toByte.toInt",
        "<Byte>.toChar.toInt",
        "{ val x: Byte = 100; x + x }",
    ],
    "Long": ["(<Short> <op> <Long>)", "<Byte>.toLong"],
    "Boolean": ["(<Byte> <cmp> <Short>)", "(<Byte> == <Int>)"],
}
BITS = {
    "bit": list("&|^"),
    "shift": ["<<", ">>", ">>>"],
    "distance": ["0", "1", "4", "31", "32", "33", "63", "64", "(-1)"],
    "Int": [
        "(<Int> <bit> <Int>)",
        "(<Int> & 0xff)",
        "(~<Int>)",
        "(<Int> <shift> <distance>)",
        "(<Int> <shift> <Int>)",
        "(<Int> <bit> <Int> <shift> <digit> + 1 <bit> <Int>)",
        "(<Int>.toByte <shift> <distance>)",
    ],
    "Long": [
        "(<Long> <bit> <Long>)",
        "(<Long> <bit> <Int>)",
        "(~<Long>)",
        "(<Long> <shift> <distance>)",
    ],
    "Boolean": ["(<Boolean> <bit> <Boolean>)"],
}


def _ask(p, rules):
    p.learn(rules)
    p.ask({kind: rules[kind] for kind in ("Int", "Long", "Boolean")}, 3, 4)


def narrow_numbers(p):
    _ask(p, NARROW)
    if p.chance():
        name = p.function_name()
        for kind in "Long", *p.some(("Byte", "Short", "Char", "Int"), 1, 2):
            p.declare(f"def {name}(x: {kind}): Int = {p.tag()}")
        arguments = "<Byte>", "<Short>", "<Byte> + <Byte>", "1", "'a'", "-<Byte>"
        p.ask({"Int": [f"{name}({argument})" for argument in arguments]}, 2, 3)


def bit_operations(p):
    _ask(p, BITS)


FEATURES = narrow_numbers, bit_operations

"""Edge cases of each type, as Scala source, and ways to look at a result."""

from tests.conformance.scala.library.dialects import spell

SMALL = [0, 1, 2, 3, 4, -1, -2, 7]
EXTREMES = {
    "Int": ["Int.MinValue", "Int.MaxValue"],
    "Long": ["Long.MinValue", "Long.MaxValue"],
    "BigInt": ['BigInt("-9223372036854775809")', 'BigInt("4294967297")'],
}
NUMBERS = {"Int": "({})", "Long": "({}L)", "BigInt": "BigInt({})"}
PLAIN = {
    "Boolean": ["true", "false"],
    "Unit": ["()"],
    "Byte": [f"({n}: Byte)" for n in (0, -1, -128, 127, 3)],
    "Short": [f"({n}: Short)" for n in (0, -1, -32768, 32767, 3)],
    "Char": ["'a'", "'B'", "'7'", "' '", r"'\u0000'", r"'\u00e9'", r"'\uffff'"],
    "String": ['""', '"a"', '"abca"', '" B a"', '"-12"', r'"\u00e9\ud83d\ude00"'],
}
SHAPES = [(), (1,), (3, 1, 2), (2, 2, 0, 2), (1, 2), (0, 5, 3, 1, 3)]  # positions in a pool
KEYS = range(-1, 6)

HELPERS = {
    "codes": "def codes(s: String, i: Int): List[Int] =\n"
    "    if (i >= s.length) List[Int]() else s.charAt(i).toInt :: codes(s, i + 1)",
    "cells": "def cells[T](a: Array[T], i: Int): List[T] =\n"
    "    if (i >= a.length) List[T]() else a(i) :: cells(a, i + 1)",
}


class Unsupported(Exception):
    """No value of this type can be written, or looked at."""


def values(dialect, kind, extreme=True):
    """Expressions of a type. Numbers are small unless they may be `extreme`."""

    def inner(part):
        return values(dialect, part, extreme=False)

    def sequences(pool):
        return [", ".join(pool[n % len(pool)] for n in shape) for shape in SHAPES]

    arguments = ", ".join(map(spell, kind[1:]))
    match kind:
        case (name,) if name in NUMBERS:
            return [NUMBERS[name].format(n) for n in SMALL] + EXTREMES[name] * extreme
        case (name,) if name in PLAIN:
            return PLAIN[name]
        case ("List" | "Seq", element):
            _, *filled = sequences(inner(element))
            return [dialect.nil.format(arguments), *(f"List[{arguments}]({s})" for s in filled)]
        case ("Set" | "Array" as name, element):
            return [f"{name}[{arguments}]({each})" for each in sequences(inner(element))]
        case ("Repeated", element):
            return sequences(inner(element))[1:]
        case ("Map", key, value):
            return [f"Map[{arguments}]({each})" for each in sequences(inner(("Tuple", key, value)))]
        case ("Bag", key):
            pairs = [f"({each}, BigInt({n % 3 + 1}))" for n, each in enumerate(inner(key))]
            return [f"Bag[{arguments}]({each})" for each in sequences(pairs)]
        case ("ListMap", key, value):
            pairs = inner(("Tuple", key, value))
            lists = (f"List[({arguments})]({', '.join(pairs[:n])})" for n in (0, 1, 3))
            return [f"ListMap[{arguments}]({each})" for each in lists]
        case ("Tuple", *parts):
            pools = [inner(part) for part in parts]
            rows = (
                [pool[(n + 2 * k) % len(pool)] for k, pool in enumerate(pools)] for n in range(6)
            )
            return [f"({', '.join(row)})" for row in rows]
        case ("Cons", element):
            return [
                f"Cons[{arguments}]({inner(element)[1]}, {t})" for t in inner(("List", element))
            ]
        case ("Some" | "Left" | "Right" as name, *parts):
            return [f"{name}[{arguments}]({x})" for x in inner(parts[-(name == "Right")])[:3]]
        case ("Option", element):
            cases = [dialect.none.format(arguments), *inner(("Some", element))]
            return [f"({each}: {spell(kind)})" for each in cases]
        case ("Either", *parts):
            cases = inner(("Left", *parts)) + inner(("Right", *parts))
            return [f"({each}: {spell(kind)})" for each in cases]
        case ("Function", *parameters, result):
            return _functions(dialect, parameters, result)
    raise Unsupported(kind)


def _functions(dialect, parameters, result):
    """Functions that depend on each parameter, and on their order."""
    names = "xy"[: len(parameters)]
    number = " * 2 - ".join(_number(dialect, name, kind) for name, kind in zip(names, parameters))
    tests = [f"{number} > 1", f"({number}) % 2 == 0", "true", "false"]
    if result == ("Boolean",):
        bodies = tests
    elif result == dialect.element:
        bodies = [f"{number} + 1", f"({number}) % 2"]
    else:
        pool = values(dialect, result, extreme=False)
        bodies = [
            f"if ({test}) {pool[-1]} else {pool[n % len(pool)]}" for n, test in enumerate(tests)
        ]
    return [f"({', '.join(names)}) => {body}" for body in bodies]


def _number(dialect, text, kind):
    """An expression of the element type that depends on the value."""
    match kind:
        case dialect.element:
            return text
        case ("Char" | "Int" | "BigInt",) if dialect.element == ("Int",):
            return f"{text}.toInt"
        case ("Tuple", first, second):
            parts = _number(dialect, f"{text}._1", first), _number(dialect, f"{text}._2", second)
            return f"({' + '.join(parts)})"
    raise Unsupported(kind)


def observe(text, kind):
    """The expression, as data that has one form on the JVM and in clauses."""

    def is_plain(part):
        return observe("x", part) == "x"

    match kind:
        case ("Boolean" | "Unit" | "Byte" | "Short" | "Int" | "Long" | "BigInt",):
            return text
        case ("Char",):
            return f"{text}.toInt"
        case ("String",):
            return f"codes({text}, 0)"
        case ("Array", element):
            return observe(f"cells({text}, 0)", ("List", element))
        case ("Range",):
            return f"{text}.toList"
        case ("Seq", element):
            return observe(f"{text}.toList", ("List", element))
        case ("ListMap", *parts):
            return observe(f"{text}.toList", ("List", ("Tuple", *parts)))
        case ("List" | "Cons" | "Option" | "Some", element):
            return text if is_plain(element) else f"{text}.map(x => {observe('x', element)})"
        case ("Tuple" | "Either" | "Left" | "Right", *parts) if all(map(is_plain, parts)):
            return text
        case ("Tuple", *parts):
            return _bound(text, [observe(f"r._{n + 1}", part) for n, part in enumerate(parts)])
        case ("Set" | "Bag" | "Map" as name, ("Int" | "BigInt" as key,), *value):
            keys = [NUMBERS[key].format(n) for n in KEYS]
            if name == "Map":
                return _bound(text, [observe(f"r.get({k})", ("Option", *value)) for k in keys])
            return _bound(text, [f"r.{'contains' if name == 'Set' else 'get'}({k})" for k in keys])
    raise Unsupported(kind)


def _bound(text, parts):
    return f"({text} match {{ case r => ({', '.join(parts)}) }})"

"""Strings and characters."""

CHARACTERS = {
    "Char": [
        *("'a'", "'b'", "'Z'", "'0'", "' '", r"'\n'", r"'\''", r"'\u00e9'", r"'\uffff'"),
        "<Int>.toChar",
        "(<Char> + <small>).toChar",
        "(if (<Boolean>) <Char> else <Char>)",
    ],
    "Int": [
        "<Char>.toInt",
        "(<Char> <op> <Char>)",
        "(<Char> + <Int>)",
        "(<Char>: Int)",
        "(<Char> match { case 'a' | 'b' => <Int>; case x => x - '0' })",
    ],
    "Boolean": ["(<Char> <cmp> <Char>)", "(<Char> == 97)"],
}
STRINGS = {
    "Char": ["'a'", "'b'"],
    "String": [
        *('""', '"a"', '"ab"', '"ba"', r'"a\tb\\"', r'"""a\n"""', r'"\u0061"', '"é😀"'),
        *["(<String> + <String>)"] * 3,
        "(<String> + <Char>)",
        "(if (<Boolean>) <String> else <String>)",
    ],
    "Int": [
        "<String>.length",
        '(<String> match { case "" => <Int>; case "a" | "ab" => <Int>; case x => x.length })',
    ],
    "Boolean": ["(<String> == <String>)", "(<String> != <String>)", "<String>.isEmpty"],
}
INDEXING = {
    "Int": [
        "<String>(<small>).toInt",
        "<String>.charAt(<digit>).toInt",
        "<String>.substring(<digit>).length",
        "<String>.substring(<digit>, <digit>).length",
    ]
}
CONVERSIONS = {
    "Boolean": [
        '("" + <digit> + <digit> == "1" + <digit>)',
        '(<digit> + <digit> + "" == "2")',
        '{ val x = <String>; s"a$x" == "a" + x }',
        "(<String> <cmp> <String>)",
    ],
    "Int": ["<Int>.toString.length", '("" + <Boolean>).length', 's"${<Int>}$$".length'],
}


def characters(p):
    p.learn(CHARACTERS)
    p.ask({kind: CHARACTERS[kind] for kind in ("Int", "Boolean")}, depth=2)


def strings(p):
    p.learn(STRINGS)
    p.ask({kind: STRINGS[kind] for kind in ("Int", "Boolean")}, depth=2)
    p.ask(INDEXING, 1, 2)
    if p.chance(0.3):
        p.ask(CONVERSIONS, 1, 2)


FEATURES = characters, strings

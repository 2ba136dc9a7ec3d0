"""Random expressions, as templates with holes.

`<Int>` is a hole for an expression whose type is exactly `Int`. In `<Int x ys:Ints>` it may use the
variables `x`, an `Int`, and `ys`. A hole in lower case, such as `<op>`, stands for a single token.
"""

import re

HOLE = re.compile(r"<(\w+)((?: \w+(?::\w+)?)*)>")
NESTED = re.compile(r"<[A-Z]\w*[ >]")

NUMBERS = ("Int", "Long", "BigInt")
SCALARS = (*NUMBERS, "Boolean")

# `/` and `%` take a literal here, so that no expression throws.
BASE = {
    "digit": list("0123"),
    "small": [*"0123457", "10", "(-1)", "(-3)"],
    "divisor": ["2", "3", "7", "(-1)", "(-2)"],
    "edge": ["2147483647", "Int.MaxValue", "Int.MinValue", "(-2147483648)", "65536", "1000000007"],
    "op": list("++-*"),
    "div": list("/%"),
    "cmp": ["<", "<=", ">", ">=", "==", "!="],
    "Int": [
        *["<small>"] * 5,
        "<edge>",
        *["(<Int> <op> <Int>)"] * 5,
        "(<Int> <div> <divisor>)",
        "(if (<Boolean>) <Int> else <Int>)",
    ],
    "Long": [
        *["<digit>L"] * 2,
        "4294967296L",
        "Long.MaxValue",
        "<Int>.toLong",
        "(<Long> <op> <Long>)",
        "(<Long> <op> <Int>)",
        "(<Int> <op> <Long>)",
        "(<Long> <div> <divisor>)",
    ],
    "BigInt": [
        "BigInt(<small>)",
        "BigInt(<Int>)",
        "(<BigInt> <op> <BigInt>)",
        "(<BigInt> <op> <Int>)",
        "(<BigInt> <div> <divisor>)",
    ],
    "Boolean": [
        "true",
        "false",
        *["(<Int> <cmp> <Int>)"] * 4,
        "(<BigInt> <cmp> <BigInt>)",
        "(!<Boolean>)",
        "(<Boolean> && <Boolean>)",
        "(<Boolean> || <Boolean>)",
    ],
    "Ints": ["List[Int]()", "List(<small>)", *["List(<small>, <small>, <small>)"] * 3],
}


class Grammar:
    def __init__(self, dice):
        self._dice = dice
        self._total = [BASE]
        self._partial = []

    def learn(self, rules, partial=False):
        """Add forms of expression. Those that are `partial` may throw."""
        (self._partial if partial else self._total).append(rules)

    def fill(self, text, depth, partial=False, scope=None):
        """The text with an expression in each hole."""

        def expand(hole):
            declared = (word.partition(":") for word in hole[2].split())
            inner = {**(scope or {}), **{name: kind or "Int" for name, _, kind in declared}}
            return self.fill(self._form(hole[1], depth, partial, inner), depth - 1, partial, inner)

        return HOLE.sub(expand, text)

    def _form(self, kind, depth, partial, scope):
        variables = [name for name in scope if scope[name] == kind]
        if variables and self._dice.chance(0.3 if depth > 0 else 0.8):
            return self._dice.choice(variables)
        groups = [rules.get(kind, ()) for rules in self._total + self._partial * partial]
        if depth <= 0:
            groups = [[form for form in forms if not NESTED.search(form)] for forms in groups]
        # A group first, so that a feature with few forms is seen as often as one with many.
        return self._dice.choice(self._dice.choice([forms for forms in groups if forms]))

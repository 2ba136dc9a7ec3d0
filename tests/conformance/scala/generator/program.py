"""A program under construction."""

from itertools import chain, count

from tests.conformance.scala.generator.dice import Dice
from tests.conformance.scala.generator.grammar import Grammar
from tests.conformance.scala.generator.layout import Layout

# Names in order of rank. Some are also those of members of the library.
MEMBERS = ("v", "w", "k")
FUNCTIONS = ("f", "g", "h", "max", "size", "abs", "sum")
TYPES = (*"ABCDEFG", "Node", "Pair", "Leaf")


class Program(Dice):
    def __init__(self, seed):
        super().__init__(seed)
        self.layout = Layout(self)
        self.queries = {}
        self._grammar = Grammar(self)
        self.learn = self._grammar.learn
        self._taken = []
        self._tags = count(11)
        self._top, self._main, self._pending = [], [], []

    def tag(self):
        """A number that tells which definition a call has reached."""
        return next(self._tags)

    def function_name(self):
        return self._fresh(FUNCTIONS)

    def type_name(self):
        return self._fresh(TYPES)

    def _fresh(self, pool):
        if self.risk(0.03):
            return self.ranked(pool)
        numbered = (f"{pool[0]}{n}" for n in count(1))
        name = next(name for name in chain(pool, numbered) if name not in self._taken)
        self._taken.append(name)
        return name

    def fill(self, text, depth=1):
        return self._grammar.fill(text, depth)

    def declare(self, *definitions):
        """Add definitions that the queries and all later features can see.

        They never throw by chance, since a goal that fires in one would excuse any query.
        """
        self._pending += map(self.fill, definitions)

    def declare_in_file(self, *definitions):
        self._top += definitions

    def query(self, result, *statements, depth=2):
        name = f"q{len(self.queries)}"
        text = self.layout.define(f"def {name}: {result}", *statements)
        self.queries[name] = self._grammar.fill(text, depth, partial=True)

    def ask(self, forms, least=2, most=4, depth=1):
        """Add queries that have some of these forms, which are given by type."""
        typed = [(kind, form) for kind in forms for form in forms[kind]]
        for kind, form in self.some(typed, least, most):
            self.query(kind, form, depth=depth)

    def add(self, feature):
        """Run a feature, and put its definitions in the file, an object, a package or `Main`."""
        feature(self)
        definitions, self._pending = self._pending, []
        if not definitions:
            return
        home = "main" if self._main else self.ranked(("file", "object", "main", "package"))
        if home == "main":
            self._main += definitions
        elif home == "file":
            self._top += definitions
        else:
            name = f"{'Lib' if home == 'object' else 'lib'}{self.tag()}"
            self._top.append(self.layout.template(f"{home} {name}", *definitions))
            givens = any("given " in definition for definition in definitions)
            self._top.append(f"import {name}.{'{given, *}' if givens else self.layout.wildcard()}")

    def source(self):
        main = self.layout.template("object Main", *self._main, *self.queries.values())
        return "\n".join([*self._top, main])

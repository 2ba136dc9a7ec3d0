"""Random scripts with partial and unknown functions, axioms, and a negated conjecture.

Z3 and cvc5 decide most quantifiers over finite sorts, so half the scripts have no other. In the
rest they seldom find a model of equations, so they also get a `twin` that says the same with
`define-fun-rec`.
"""

from random import Random
from typing import NamedTuple

DATATYPES = {
    "Colour": {"red": (), "green": (), "blue": ()},
    "Box": {"empty": (), "full": ("Colour",), "held": ("Thing",)},
    "Nat": {"zero": (), "succ": ("Nat",)},
    "Lst": {"nil": (), "cons": ("Int", "Lst")},
}
FINITE = ("Bool", "Colour", "Box", "Thing")
INFINITE = ("Bool", "Int", "Nat", "Lst")


class Script(NamedTuple):
    text: str
    twin: str


def script(seed):
    return Generator(Random(seed), finite=seed % 2 == 0).script()


def applied(head, args):
    return f"({head} {' '.join(args)})" if args else head


def binders(scope):
    return "(" + " ".join(f"({name} {sort})" for name, sort in scope) + ")"


def for_all(scope, formula):
    return f"(forall {binders(scope)} {formula})" if scope else formula


class Generator:
    def __init__(self, rng, finite):
        self.rng = rng
        self.finite = finite
        self.sorts = FINITE if finite else INFINITE
        self.functions = {}  # each with its domain and its sort
        self.count = 0
        self.lines, self.twin = [], []

    def script(self):
        rng = self.rng
        self.say("(set-logic ALL)(declare-sort Thing 0)")
        for sort in filter(DATATYPES.__contains__, self.sorts):
            cases = (
                f"({name}{''.join(f' ({name}{n} {s})' for n, s in enumerate(fields))})"
                for name, fields in DATATYPES[sort].items()
            )
            self.say(f"(declare-datatype {sort} ({' '.join(cases)}))")
        if self.finite:
            self.declare("thing", (), "Thing")
        for _ in range(rng.randrange(3)):
            self.declare(self.fresh("u"), self.domain(rng.randrange(3)), rng.choice(self.sorts))
        for _ in range(rng.randrange(1, 4)):
            self.define(self.fresh("f"))
        for _ in range(rng.choice((0, 0, 0, 1, 1, 2))):
            scope = self.scope(self.domain(rng.randrange(3)))
            self.say(f"(assert {for_all(scope, self.claim(scope))})")
        if rng.random() < 0.3:
            self.say(f"(assert {self.claim([])})")
        if rng.random() < 0.9:
            scope = self.scope(self.domain(rng.randrange(3)))
            self.say(f"(assert (not {for_all(scope, self.claim(scope))}))")
        self.say("(check-sat)")
        return Script("\n".join(self.lines), "\n".join(self.twin))

    def say(self, line):
        self.lines.append(line)
        self.twin.append(line)

    def fresh(self, stem):
        self.count += 1
        return f"{stem}{self.count}"

    def domain(self, arity):
        return tuple(self.rng.choices(self.sorts, k=arity))

    def scope(self, sorts):
        return [(self.fresh("x"), sort) for sort in sorts]

    def declare(self, name, domain, sort):
        self.functions[name] = domain, sort
        self.say(f"(declare-fun {name} ({' '.join(domain)}) {sort})")

    def define(self, name):
        """By cases on the first argument, of which some are missing or guarded, or said twice."""
        rng = self.rng
        subject = rng.choice([sort for sort in self.sorts if sort in DATATYPES])
        others, sort = self.scope(self.domain(rng.randrange(2))), rng.choice(self.sorts)
        domain = (subject, *(each for _, each in others))
        gap = applied(f"{name}-gap", ["s", *(each for each, _ in others)])
        equations, arms = [], []
        for constructor, fields in DATATYPES[subject].items():
            parts = self.scope(fields)
            scope, pattern = parts + others, applied(constructor, [each for each, _ in parts])
            smaller = [each for each, of in parts if of == subject]
            calls = [(self.call(name, each, domain, scope), sort) for each in smaller]
            value = self.term(sort, scope + calls * 3, 2)
            guard = self.term("Bool", scope, 1) if rng.random() < 0.15 else None
            is_missing = rng.random() < 0.15
            equation = f"(= {applied(name, [pattern, *(each for each, _ in others)])} {value})"
            if not is_missing:
                equations.append(for_all(scope, f"(=> {guard} {equation})" if guard else equation))
            value = gap if is_missing else f"(ite {guard} {value} {gap})" if guard else value
            arms.append(f"({pattern} {value})")
        signature = f"({' '.join(domain)}) {sort}"
        self.lines.append(f"(declare-fun {name} {signature})")
        self.lines += (f"(assert {equation})" for equation in rng.sample(equations, len(equations)))
        self.twin.append(f"(declare-fun {name}-gap {signature})")
        parameters = binders([("s", subject), *others])
        self.twin.append(
            f"(define-fun-rec {name} {parameters} {sort} (match s ({' '.join(arms)})))"
        )
        self.functions[name] = domain, sort
        if rng.random() < 0.25:  # it may contradict the others, fill a gap, or never end
            scope = self.scope(domain)
            call = applied(name, [each for each, _ in scope])
            self.say(f"(assert {for_all(scope, f'(= {call} {self.term(sort, scope, 2)})')})")

    def call(self, name, first, domain, scope):
        return applied(name, [first, *(self.term(sort, scope, 1) for sort in domain[1:])])

    def claim(self, scope):
        """A formula that is true more often than chance would have it."""
        rng, sort = self.rng, self.rng.choice([sort for _, sort in self.functions.values()])
        left = self.term(sort, scope, 3)
        equation = f"(= {left} {self.term(sort, scope, rng.randrange(3))})"
        premises = [self.term("Bool", scope, 2) for _ in range(rng.randrange(3))]
        return applied("=>", [*premises, equation]) if premises else equation

    def term(self, sort, scope, depth):
        rng = self.rng
        names = [name for name, of in scope if of == sort]
        if names and rng.random() < (0.3 if depth > 0 else 0.9):
            return rng.choice(names)
        if depth <= 0:
            simple = {"Bool": ["true", "false"], "Int": ["0", "1", "(- 1)"], "Thing": ["thing"]}
            return rng.choice(simple.get(sort) or [c for c, f in DATATYPES[sort].items() if not f])
        if sort == "Bool" and self.finite and rng.random() < 0.15:
            inner = self.scope(self.domain(1))
            body = self.term("Bool", scope + inner * 3, depth)
            return f"({rng.choice(('forall', 'exists'))} {binders(inner)} {body})"
        head, domain = rng.choice(self.operators(sort))
        return applied(head, [self.term(each, scope, depth - 1) for each in domain])

    def operators(self, sort):
        found = [(name, domain) for name, (domain, of) in self.functions.items() if of == sort] * 4
        found += [("ite", ("Bool", sort, sort)), *DATATYPES.get(sort, {}).items()]
        for data in filter(DATATYPES.__contains__, self.sorts):
            for name, fields in DATATYPES[data].items():
                found += [(f"{name}{n}", (data,)) for n, of in enumerate(fields) if of == sort]
        if sort == "Bool":
            found += [("not", ("Bool",)), ("and", ("Bool",) * 2), ("or", ("Bool",) * 2)]
            found += [("=", (each, each)) for each in self.sorts]
            found += [] if self.finite else [("<=", ("Int", "Int"))]
        if sort == "Int":
            found += [("+", ("Int", "Int")), ("-", ("Int", "Int"))]
        return found

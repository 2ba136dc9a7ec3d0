"""A kernel that takes its clauses as IR text, for tests that spell out a derivation."""

import re

import pytest

from chcc.ir.module import Interpretation, Module
from chcc.ir.sorts import BOOL, INT, NAT, data_sort
from chcc.ir.terms import FALSE, Var
from chcc.ir.text import parse_ir, print_ir
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.kernel.steps import (
    Certify,
    Declare,
    Deduce,
    Derive,
    Inject,
    Occurrence,
    Rejected,
    Script,
    Solve,
    State,
    Unfold,
)

LIST = data_sort("list")
X, Y, Z, N, M = (Var(name, INT) for name in "XYZNM")
L, T = Var("L", LIST), Var("T", LIST)
B, K = Var("B", BOOL), Var("K", NAT)
CLOSE = Deduce(FALSE)

LISTS = "type list = nil | cons(head: int, tail: list)."
LENGTH = f"""{LISTS}
pred len(list, int).
len(L: list, N: int) :- L = nil, {{N = 0}}.
len(L: list, N: int) :- L = cons(X: int, T: list), len(T, M: int), {{N = M + 1}}.
"""


def rejected(reason):
    """Expects a rejection whose message holds `reason`, word for word."""
    return pytest.raises(Rejected, match=re.escape(reason))


def inject(lemma, *calls, subjects=(), choices=()):
    return Inject(Occurrence(lemma, calls, subjects, choices))


class Bench(Kernel):
    def __init__(self, text, **options):
        super().__init__(parse_ir(f"chc 2. {text}"), **options)

    def parse(self, text):
        """Text that may use the current datatypes and predicates, and the goal `_`."""
        known = Module(tuple(self.theory.datatypes.values()), (*self.theory.predicates.values(),))
        return parse_ir(f"{print_ir(known)} goal _. {text}")

    def state(self, name, text, measured=None):
        return self.apply(State(name, self.parse(text).clauses[0], measured))

    def lemma(self, name, body, measured=None):
        return self.state(name, f"false[_] :- {body}.", measured)

    def declare(self, text):
        module = self.parse(text)
        new = tuple(p for p in module.predicates if p.name not in self.theory.predicates)
        return self.apply(Declare(new, module.clauses))

    def certify(self, total, **modes):
        return self.apply(Certify(tuple(modes.items()), total))

    def derive(self, statement, *rules):
        """Rewrite the statement's last open clause."""
        return self.apply(Derive(self.labels(statement)[-1], Script(rules)))

    def last(self, statement):
        return self.open[self.labels(statement)[-1]]

    def args(self, statement, position=0):
        return self.last(statement).calls[position].args

    def unfold(self, statement, position=0, keep=False):
        call = self.last(statement).calls[position]
        return self.derive(statement, Unfold(call.predicate, call.args, keep))

    def solve(self, statement, **model):
        """Close the statement's clauses with a model: `p=(parameters, formula)`."""
        entries = tuple(Interpretation(name, *entry) for name, entry in model.items())
        return self.apply(Solve(entries, self.labels(statement)))

    def rules(self, predicate):
        return self.theory.program[predicate]

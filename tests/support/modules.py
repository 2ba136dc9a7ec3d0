"""Hypothesis strategies: well-formed modules with awkward names, and damaged texts."""

import copy

from hypothesis import strategies as st

from chcc.ir.diagnostics import Span
from chcc.ir.module import Call, Clause, Goal, Match, Module, Origin, Predicate, Slice, Statement
from chcc.ir.sorts import BOOL, INT, Constructor, Datatype, Field, data_sort, int_sort, opaque_sort
from chcc.ir.terms import App, Var, lit
from chcc.ir.text.syntax import KEYWORDS

REAL = opaque_sort("Real")
AWKWARD = [*sorted(KEYWORDS), "int", "nat", "int[0..5]", "list(int)", "Map[K, V]", "a(b", "needs"]
AWKWARD += ["proved", "total", "for", "chc", "X'", "1", "é", '"', "%", "\n", "\ud800", "a b"]

names = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=3)
spans = st.none() | st.builds(Span, names, st.integers(1, 99), st.integers(1, 99))


def distinct_names(least, most):
    return st.lists(names, min_size=least, max_size=most, unique=True)


def term(draw, sort, scope, depth):
    """Built raw, so that it has shapes which constant folding would never leave."""

    def app(op, *sorts):
        return App(op, tuple(term(draw, s, scope, depth - 1) for s in sorts), sort)

    def leaf():
        if fitting := [v for v in scope if v.sort.kind == sort.kind and draw(st.booleans())]:
            return fitting[0]
        if sort == REAL:
            return App("smt:0.5", (), REAL)
        return lit(draw(st.booleans() if sort == BOOL else st.integers(-3, 3)))

    shapes = {
        BOOL: [("not", BOOL), ("and", BOOL, BOOL), ("or", BOOL, BOOL, BOOL), ("=", BOOL, BOOL)]
        + [("=", INT, INT), ("<", INT, INT), ("<=", INT, INT), ("smt:<", REAL, REAL)],
        INT: [(op, INT, INT) for op in ("+", "-", "*", "div", "mod")]
        + [("+", INT, INT, INT), ("smt:to_int", REAL)],
        REAL: [("smt:(_ divisible 2)", INT)],
    }[sort] + [("ite", BOOL, sort, sort)]
    return app(*draw(st.sampled_from(shapes))) if depth and draw(st.integers(0, 3)) else leaf()


@st.composite
def modules(draw):
    data = [data_sort(name) for name in draw(distinct_names(1, 2))]
    sorts = st.sampled_from([BOOL, INT, int_sort(0, None), int_sort(-2, 9), REAL, *data])
    fields = st.lists(st.builds(Field, names, sorts), max_size=2).map(tuple)
    datatypes = []
    for sort in data:
        base, *others = draw(distinct_names(1, 2))
        cases = (Constructor(base), *(Constructor(name, draw(fields)) for name in others))
        datatypes.append(Datatype(sort, cases))
    predicates = []
    for name in draw(distinct_names(1, 2)):
        signature = tuple(draw(st.lists(sorts, max_size=2)))
        mode = tuple(n for n in range(len(signature)) if draw(st.booleans()))
        inputs = draw(st.sampled_from([None, mode]))
        flags = [draw(st.booleans()) for _ in range(3)]
        predicates.append(Predicate(name, signature, draw(spans), inputs, *flags))
    goal_names = draw(distinct_names(1, 2))
    goals = tuple(
        Goal(name, draw(spans), tuple(goal_names[:n])) for n, name in enumerate(goal_names)
    )

    def clause(label, statement=None):
        scope, unused = [], draw(distinct_names(3, 3)) + [f"Var{n}" for n in range(12)]

        def variable(sort, fresh=False):
            known = [v for v in scope if v.sort == sort]
            if not known or fresh or draw(st.booleans()):
                scope.append(Var(unused.pop(0), sort))
                return scope[-1]
            return known[0]

        def call(fresh=False, origins=frozenset()):
            predicate = draw(st.sampled_from(predicates))
            return Call(predicate.name, tuple(variable(s, fresh) for s in predicate.sorts), origins)

        head = call(fresh=True) if draw(st.booleans()) else None
        datatype = draw(st.sampled_from(datatypes))
        name, parts = draw(st.sampled_from(datatype.constructors))
        match = Match(variable(datatype.sort), name, tuple(variable(f.sort) for f in parts))
        origins = st.frozensets(st.builds(Origin, st.just(0), st.booleans()))
        body = call(origins=draw(origins))
        variable(INT), variable(BOOL)
        constraints = tuple(term(draw, BOOL, scope, 3) for _ in range(draw(st.integers(0, 2))))
        goal = None if head else goal_names[0]
        return Clause(head, (match,), (body,), constraints, goal, draw(spans), label, statement)

    statement = Statement(draw(names), clause(1), draw(st.booleans()))
    clauses = (clause(None), clause(2, statement.name))
    slices = (Slice((predicates[0].name,), (statement.name,)), Slice((), ()))
    return Module(tuple(datatypes), tuple(predicates), clauses, goals, (statement,), slices)


@st.composite
def damaged(draw, text):
    """The text with a few pieces deleted, repeated or replaced."""
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(text)))
        other = draw(st.integers(0, len(text)))
        patch = draw(st.just("") | st.just(text[other : other + 9]) | names)
        text = text[:start] + patch + text[start + draw(st.integers(0, 9)) :]
    return text


def places(document):
    """Each container in a JSON value, with each of its keys."""
    keys = range(len(document)) if isinstance(document, list) else ()
    for key in document if isinstance(document, dict) else keys:
        yield document, key
        yield from places(document[key])


def mutate(draw, document):
    """Delete one part of a JSON value, or replace it by rubbish or by a copy of another part."""
    everywhere = list(places(document))
    (container, key), (donor, donated) = (
        everywhere[draw(st.integers(0, len(everywhere) - 1))] for _ in range(2)
    )
    choices = [copy.deepcopy(donor[donated]), None, True, -1, 0, 1, 2.5, "", "int", [], {}]
    if draw(st.integers(0, 3)):
        container[key] = draw(st.sampled_from(choices))
    else:
        del container[key]

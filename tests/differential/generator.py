"""Random well-typed programs: mostly total functions, some with a flaw, and goals about them."""

from dataclasses import replace
from random import Random

from chcc.ir import terms as t
from chcc.ir.builder import BlockBuilder
from chcc.ir.module import Goal, Module, Predicate
from chcc.ir.sorts import BOOL, INT, NAT, Constructor, Datatype, Field, data_sort
from tests.differential.bounded import BoundedModel

LIST, PEANO, FLAG, TREE, PAIR = map(data_sort, ("list", "peano", "flag", "tree", "pair"))
FLAW = 0.05  # the chance of each way to make a function partial, ambiguous or endless


def datatype(sort, **constructors):
    fields = {name: tuple(Field(f"f{n}", s) for n, s in enumerate(sorts)) for name, sorts in constructors.items()}  # fmt: skip
    return Datatype(sort, tuple(Constructor(*case) for case in fields.items()))


class Scope:
    """A clause body under construction."""

    def __init__(self, generator, builder=None, known=()):
        self.generator, self.rng = generator, generator.rng
        self.builder = builder or BlockBuilder()
        self.known = list(known)

    def copy(self):
        return Scope(self.generator, self.builder.copy(), self.known)

    def fresh(self, sort):
        self.known.append(self.builder.variable("V", sort))
        return self.known[-1]

    def pick(self, sort):
        """A known variable of the sort, likelier a recent one; or `None`."""
        alike = [v for v in self.known if v.sort == sort or v.sort.kind == sort.kind == "int"]
        return alike[-1 - int(self.rng.random() ** 2 * len(alike))] if alike else None

    def term(self, sort, depth=1):
        rng, known = self.rng, self.pick(sort)
        if known and (depth == 0 or rng.random() < 0.35):
            return known
        if sort == BOOL:
            return self.formula(depth) if rng.random() < 0.7 else t.lit(rng.random() < 0.5)
        if sort.kind == "data":
            constructors = self.generator.datatypes[sort].constructors
            constructor = rng.choice(constructors if depth > 0 and known else constructors[:1])
            constructor = rng.choice(constructors) if sort == FLAG else constructor
            fields = [self.term(field.sort, 0) for field in constructor.fields]
            return self.builder.construct(sort, constructor, fields)
        constant = t.lit(rng.choice((0, 0, 0, 1, 1, 2, 0 if sort == NAT else -1)))
        if not known or rng.random() < 0.15:
            return constant
        other = self.term(INT, 0)
        return rng.choice(
            [t.add(known, t.lit(1)), t.add(known, other), t.ite(t.le(known, other), other, known)]
            * 3
            + [t.sub(known, other), t.add(known, constant), t.mul(t.lit(2), known)]
            + [t.mod(known, t.lit(2)), t.div(known, t.lit(2))]
        )

    def formula(self, depth=1):
        rng = self.rng
        if depth > 0 and self.pick(BOOL) and rng.random() < 0.5:
            return rng.choice((t.and_, t.or_))(self.formula(0), self.pick(BOOL))
        left = self.pick(rng.choice(self.known).sort) if self.known else t.lit(0)
        if left.sort == BOOL:
            return rng.choice((left, t.not_(left)))
        others = Scope(self.generator, self.builder, [v for v in self.known if v != left])
        right = others.term(left.sort, depth)
        tests = (t.eq, t.ne, t.ne) if left.sort.kind == "data" else (t.eq, t.ne, t.le, t.lt, t.lt)
        return rng.choice(tests)(*rng.sample((left, right), 2))

    def call(self, predicate, argument):
        mode = self.generator.modes[predicate.name]
        args = {i: argument(i, predicate.sorts[i]) for i in mode}
        row = [args[i] if i in mode else self.fresh(s) for i, s in enumerate(predicate.sorts)]
        self.builder.call(predicate, row)


class Generator:
    def __init__(self, seed):
        self.rng = rng = Random(seed)
        element = rng.choice((INT, INT, INT, NAT, PEANO, FLAG))
        self.datatypes = {
            each.sort: each
            for each in (
                datatype(LIST, nil=(), cons=(element, LIST)),
                datatype(PEANO, z=(), s=(PEANO,)),
                datatype(FLAG, **dict.fromkeys("abc"[: rng.choice((2, 3))], ())),
                datatype(TREE, leaf=(), node=(TREE, INT, TREE)),
                datatype(PAIR, pair=(INT, BOOL)),
            )
        }
        self.subjects = rng.sample((LIST, LIST, LIST, LIST, PEANO, PEANO, TREE, INT, NAT, FLAG), 2)
        self.results = [*self.subjects, *self.subjects, INT, INT, BOOL, rng.choice((NAT, PAIR))]
        self.result_first = rng.random() < 0.3
        self.predicates, self.modes, self.clauses = [], {}, []

    def module(self):
        for _ in range(self.rng.randint(2, 4)):
            self.function()
        if self.subjects[0].kind == "data" and self.rng.random() < 0.25:
            self.disequality(self.subjects[0])
        program = Module((*self.datatypes.values(),), (*self.predicates,), (*self.clauses,))
        # A goal that only just fails is the likeliest to be proved by mistake.
        model = BoundedModel(program)
        counted = [(len(model.solutions(c, 8)), c) for c in (self.goal("g") for _ in range(5))]
        true = [clause for count, clause in counted if count == 0]
        false = sorted((entry for entry in counted if entry[0]), key=lambda entry: entry[0])
        chosen = [*true[:2], *(clause for _, clause in false[: self.rng.choice((0, 1, 1, 2))])]
        self.rng.shuffle(chosen := chosen or [false[0][1]])
        goals = [replace(clause, goal=f"g{n}") for n, clause in enumerate(chosen)]
        return replace(
            program, clauses=(*self.clauses, *goals), goals=tuple(Goal(c.goal) for c in goals)
        )

    def flaw(self):
        return self.rng.random() < FLAW

    def declare(self, inputs, outputs):
        first = len(outputs) if self.result_first else 0
        sorts = (*outputs, *inputs) if self.result_first else (*inputs, *outputs)
        name, mode = f"p{len(self.predicates)}", tuple(range(first, first + len(inputs)))
        self.modes[name] = mode
        self.predicates.append(Predicate(name, sorts, inputs=self.rng.choice((None, mode))))
        return self.predicates[-1]

    def function(self):
        rng = self.rng
        subject = rng.choice(self.subjects)
        inputs = [subject, *rng.sample((subject, INT), rng.choice((0, 0, 1)))]
        outputs = [] if rng.random() < 0.1 else [rng.choice(self.results)]
        predicate = self.declare(inputs, outputs)
        scope = Scope(self)
        parameters = [scope.builder.variable("S", subject), *map(scope.fresh, inputs[1:])]
        for case, parts in self.cases(scope, parameters[0]):
            for part in [parameters[0]] if self.flaw() else parts:
                first = self.modes[predicate.name][0]
                case.call(
                    predicate, lambda i, s, c=case, p=part, f=first: p if i == f else c.term(s)
                )
            if rng.random() < (0.35 if parts else 0.1):
                callees = self.predicates if self.flaw() else self.predicates[:-1]
                if callees:
                    case.call(rng.choice(callees), lambda _, sort, c=case: c.term(sort, 0))
            for branch in self.branches(case):
                results = [branch.fresh(s) if self.flaw() else branch.term(s) for s in outputs]
                args = [*results, *parameters] if self.result_first else [*parameters, *results]
                copies = rng.choice((0, 2)) if self.flaw() else 1
                self.clauses += [branch.builder.rule(predicate, args)] * copies

    def cases(self, scope, subject):
        """A scope for each shape of the subject, with the parts to recur on."""
        if subject.sort.kind == "int":
            base, step = scope.copy(), scope.copy()
            base.builder.require(self.rng.choice((t.eq, t.le))(subject, t.lit(0)))
            before = step.fresh(subject.sort)
            step.builder.require(t.eq(subject, t.add(before, t.lit(1))))
            step.builder.require(t.TRUE if self.flaw() else t.le(t.lit(0), before))
            yield from ((base, []), (step, [before]))
            return
        for constructor in self.datatypes[subject.sort].constructors:
            case = scope.copy()
            fields = [case.fresh(field.sort) for field in constructor.fields]
            case.builder.match(subject, constructor, fields)
            yield case, [field for field in fields if field.sort == subject.sort]

    def branches(self, scope):
        if (number := scope.pick(INT)) and self.rng.random() < 2 * FLAW:
            scope.builder.require(t.le(t.lit(0), number))
        if len(scope.known) < 2 or self.rng.random() < 0.7:
            return [scope]
        test = scope.formula(0)
        other = scope.formula(0) if self.flaw() else t.not_(test)
        branches = [scope.copy(), scope.copy()]
        for branch, guard in zip(branches, (test, other)):
            branch.builder.require(guard)
        return branches

    def disequality(self, sort):
        predicate = self.declare([sort, sort], [])
        constructors = self.datatypes[sort].constructors
        for one, other in ((a, b) for a in constructors for b in constructors):
            scope = Scope(self)
            rows = [[scope.fresh(field.sort) for field in c.fields] for c in (one, other)]
            args = [scope.builder.construct(sort, c, row) for c, row in zip((one, other), rows)]
            builders = [scope.builder] if one != other or self.flaw() else []
            for left, right in zip(*rows) if one == other else ():
                builders.append(builder := scope.builder.copy())
                if left.sort == sort:
                    builder.call(predicate, [left, right])
                else:
                    builder.require(t.ne(left, right))
            self.clauses += [b.rule(predicate, args) for b in builders if not self.flaw()]

    def goal(self, name):
        rng, scope = self.rng, Scope(self)

        def argument(_, sort):
            if not scope.pick(sort) or rng.random() < 0.25:
                return scope.fresh(sort)
            return scope.term(sort, int(rng.random() < 0.15))

        for _ in range(rng.choice((1, 1, 2, 2, 3))):
            scope.call(rng.choice(self.predicates), argument)
        for _ in range(rng.choice((1, 1, 2))):
            scope.builder.require(scope.formula())
        return scope.builder.goal(name)

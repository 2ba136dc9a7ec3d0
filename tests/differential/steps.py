"""Random kernel steps: well aimed enough that many are taken, and with no care for soundness."""

from dataclasses import replace

from chcc.ir import terms as t
from chcc.ir.module import Call, Clause, Interpretation
from chcc.ir.sorts import BOOL, INT, NAT
from chcc.passes.kernel import steps as s


class Monkey:
    def __init__(self, kernel, rng):
        self.kernel, self.rng = kernel, rng

    def step(self):
        """A step, or `None` if there was nothing to aim the chosen kind at."""
        kinds = {self.derive: 30, self.certify: 6, self.state: 4, self.solve: 5, self.restart: 3}
        try:
            return self.rng.choices(list(kinds), list(kinds.values()))[0]()
        except IndexError:
            return None

    def pick(self, things):
        return self.rng.choice(list(things))

    def some(self, things, chance=0.5):
        return tuple(thing for thing in things if self.rng.random() < chance)

    def variable(self, clause, sort):
        return self.pick([v for v in clause.variables if v.sort == sort] or clause.variables)

    def formula(self, variables):
        left = self.pick(variables)
        if left.sort == BOOL:
            return self.pick((left, t.not_(left)))
        others = [v for v in variables if v.sort == left.sort]
        if left.sort.kind == "data":
            return self.pick((t.eq, t.ne))(left, self.pick(others))
        right = self.pick((*others, t.lit(0), t.lit(1)))
        return self.pick((t.le, t.lt, t.eq))(*self.rng.sample((left, right), 2))

    def certify(self):
        predicate = self.pick(self.kernel.theory.predicates.values())
        positions = tuple(range(len(predicate.sorts)))
        mode = self.pick((positions[1:], positions[:-1], positions[:-1], self.some(positions)))
        return s.Certify(((predicate.name, mode),), total=self.rng.random() < 0.5)

    def state(self):
        name, clause = f"n{len(self.kernel.log)}", self.pick(self.kernel.open.values())
        body = Clause(None, (), self.some(clause.calls, 0.8), self.some(clause.constraints, 0.3))
        if self.rng.random() < 0.5:
            return s.State(name, replace(body, head=Call(name, self.some(body.variables))))
        return s.State(name, replace(body, constraints=(self.formula(body.variables),)))

    def derive(self):
        clause = self.pick(self.kernel.open.values())
        return s.Derive(clause.label, self.script(clause))

    def script(self, clause):
        return s.Script((self.rule(clause), *self.some([s.Deduce(t.FALSE)], 0.1)))

    def rule(self, clause):
        theory = self.kernel.theory
        match self.rng.randrange(12):
            case 0 | 1 | 2:
                return s.Unfold(*self.pick(clause.calls)[:2], keep=self.rng.random() < 0.3)
            case 3:
                return s.Split(self.pick((self.formula(clause.variables), *clause.variables)))
            case 4:
                name, mode = self.pick([*theory.total.items(), *theory.functional.items()])
                sorts = theory.predicates[name].sorts
                return s.AddCall(name, tuple(self.variable(clause, sorts[i]) for i in mode))
            case 5:
                return s.AddValue(self.variable(clause, INT), self.pick((INT, NAT)))
            case 6:
                return s.Deduce(self.pick((t.FALSE, self.formula(clause.variables))))
            case 7:
                calls = self.some(call[:2] for call in clause.calls)
                subjects = self.some(match.subject for match in clause.matches)
                return s.Weaken(calls, subjects, self.some(clause.constraints, 0.2))
        name, statement = self.pick(theory.statements.items())
        calls = tuple(
            self.pick(ours.args for ours in clause.calls if ours.predicate == call.predicate)
            for call in statement.calls
        )
        subjects = tuple(self.pick(clause.matches).subject for _ in statement.matches)
        bound = Clause(None, statement.matches, statement.calls).variables
        choices = tuple(
            self.variable(clause, v.sort) for v in statement.variables if v not in bound
        )
        use = s.Fold if statement.head else s.Inject
        return use(s.Occurrence(name, calls, subjects, choices))

    def solve(self):
        clause = self.pick(self.kernel.open.values())
        model = []
        for call in clause.calls:
            parameters = tuple(t.Var(f"P{n}", arg.sort) for n, arg in enumerate(call.args))
            negation = t.not_(t.and_(*clause.constraints))
            wishful = t.substitute(negation, dict(zip(call.args, parameters)))
            formula = self.pick((t.FALSE, wishful, wishful, self.formula(parameters)))
            model.append(Interpretation(call.predicate, parameters, formula))
        return s.Solve(tuple(model), (clause.label,))

    def restart(self):
        theory = self.kernel.theory
        name, clauses = self.pick(theory.program.items())
        clause = self.pick(clauses)
        match self.rng.randrange(7):
            case 0 | 1:
                return s.Revise(((clause.label, self.script(clause)),))
            case 2:
                return s.Replace((self.pick(theory.statements),))
            case 3:
                return s.Retype((self.pick(theory.datatypes),))
            case 4:
                position = self.pick(range(len(clause.head.args)))
                return s.Narrow(((name, position),), results=self.rng.random() < 0.5)
            case 5:
                by = self.pick(clauses)
                return s.Subsume((s.Subsumption(clause.label, by.label, by.variables),))
        return s.Prune(self.some(self.kernel.goals, 0.9))

"""A naive bottom-up evaluator, which shares no logic with chcc's own.

It derives the atoms that small values and a limited effort reach. Each is in the least model,
so a goal that fires here is false. One that does not may still be.
"""

import operator
from itertools import islice, product

from chcc.ir.terms import App, Lit, Var

OPERATORS = {
    "not": operator.not_,
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
    "ite": lambda test, then, otherwise: then if test else otherwise,
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    "+": lambda *parts: sum(parts),
    "-": operator.sub,
    "*": operator.mul,
    "div": lambda a, b: a // b if b > 0 else -(a // -b),
    "mod": lambda a, b: a % abs(b),
}
INTEGERS = (0, 1, -1, 2, 3, -2)
ROUNDS = 6
MOST_ATOMS = 120  # of one predicate


def value(term, given):
    if isinstance(term, Var):
        return given[term]
    if isinstance(term, Lit):
        return term.value
    return OPERATORS[term.op](*[value(arg, given) for arg in term.args])


def holds(formula, given):
    try:
        return value(formula, given)
    except (ZeroDivisionError, KeyError):  # no fixed value, or an opaque operator
        return False


def mentioned(term):
    if isinstance(term, App):
        return frozenset().union(*map(mentioned, term.args))
    return frozenset([term] if isinstance(term, Var) else [])


def fits(number, sort):
    return (sort.low is None or sort.low <= number) and (sort.high is None or number <= sort.high)


class BoundedModel:
    def __init__(self, module, effort=1500):
        self.module = module
        self.atoms = {predicate.name: {} for predicate in module.predicates}
        self._effort = effort  # for one use of one clause
        self._universes = {}
        rules = [(clause, plan(clause)) for clause in module.clauses if clause.head]
        grown = None
        for _ in range(ROUNDS):
            sizes = {name: len(atoms) for name, atoms in self.atoms.items()}
            for clause, steps in rules:
                if grown is None or any(call.predicate in grown for call in clause.calls):
                    self._apply(clause, steps)
            grown = {name for name, atoms in self.atoms.items() if len(atoms) > sizes[name]}

    def solutions(self, clause, most=1):
        return list(islice(self._search(plan(clause)), most))

    def false_goals(self):
        return {c.goal for c in self.module.clauses if not c.head and self.solutions(c)}

    def _apply(self, clause, steps):
        atoms = self.atoms[clause.head.predicate]
        found = (tuple(given[v] for v in clause.head.args) for given in self._search(steps))
        new = dict.fromkeys(islice((atom for atom in found if atom not in atoms), MOST_ATOMS // 4))
        atoms.update(islice(new.items(), max(MOST_ATOMS - len(atoms), 2)))

    def _search(self, steps):
        pending, effort = [(0, {})], self._effort
        while pending and effort > 0:
            done, given = pending.pop()
            if done == len(steps):
                yield given
                continue
            variables, rows = self._choices(*steps[done], given)
            effort -= 1 + len(rows) // 8
            for row in rows[::-1]:
                for variable, found in zip(variables, row):
                    if given.get(variable, found) != found:
                        break
                else:
                    extended = given | dict(zip(variables, row))
                    if all(extended[v] == found for v, found in zip(variables, row)):
                        pending.append((done + 1, extended))

    def _choices(self, kind, part, given):
        """Some variables, and the rows of values that this step allows them."""
        match kind, part:
            case "test", formula:
                return (), [()] if holds(formula, given) else []
            case "call", call:
                return call.args, list(self.atoms[call.predicate])
            case "inspect", (subject, constructor, fields):
                name, *row = given[subject]
                return fields, [row] if name == constructor else []
            case "build", (subject, constructor, fields):
                return [subject], [[(constructor, *(given[field] for field in fields))]]
            case "compute", (variable, term):
                try:
                    result = value(term, given)
                except (ZeroDivisionError, KeyError):
                    return (), []
                small = variable.sort.kind != "int" or (
                    fits(result, variable.sort) and abs(result) < 999
                )
                return [variable], [[result]] if small else []
        return [part], [[each] for each in self._universe(part.sort, 3)]

    def _universe(self, sort, depth):
        if sort.kind == "bool":
            return [False, True]
        if sort.kind == "int":
            return [number for number in INTEGERS if fits(number, sort)]
        if sort.kind == "opaque" or depth == 0:
            return []
        if (sort, depth) not in self._universes:
            self._universes[sort, depth] = [
                (name, *row)
                for name, fields in self.module.datatype[sort].constructors
                for row in islice(
                    product(*(self._universe(s, depth - 1)[:2] for _, s in fields)), 4
                )
            ]
        return self._universes[sort, depth]


def plan(clause):
    """An order in which to satisfy the parts of a body. It guesses a variable only if it must."""
    known, steps = set(), []
    matches, calls = list(clause.matches), list(clause.calls)
    tests = {formula: mentioned(formula) for formula in clause.constraints}
    while unknown := [v for v in clause.variables if v not in known] or matches or calls or tests:
        definitions = (
            pair
            for formula in tests
            if isinstance(formula, App) and formula.op == "="
            for pair in (formula.args, formula.args[::-1])
            if isinstance(pair[0], Var) and pair[0] not in known and mentioned(pair[1]) <= known
        )
        if test := next((f for f, needed in tests.items() if needed <= known), None):
            del tests[test]
            steps.append(("test", test))
        elif match := next(
            (m for m in matches if m.subject in known or {*m.fields} <= known), None
        ):
            matches.remove(match)
            steps.append(("inspect" if match.subject in known else "build", match))
            known |= {match.subject, *match.fields}
        elif definition := next(definitions, None):
            steps.append(("compute", definition))
            known.add(definition[0])
        elif calls:
            calls.remove(call := max(calls, key=lambda call: len(known.intersection(call.args))))
            steps.append(("call", call))
            known.update(call.args)
        else:
            equations = (f for f in tests if isinstance(f, App) and f.op == "=")
            derived = {m.subject for m in matches} | {f.args[0] for f in equations}
            steps.append(("guess", min(unknown, key=derived.__contains__)))
            known.add(steps[-1][1])
    return steps


def is_derivation(module, refutation):
    """Whether a refutation derives `false` from the clauses of its goal."""
    atoms = set()
    for index, values in refutation.instances:
        clause = module.clauses[index]
        given = dict(zip(clause.variables, values, strict=True))
        if not (
            all(fits(found, v.sort) for v, found in given.items())
            and all(given[s] == (c, *(given[v] for v in fields)) for s, c, fields in clause.matches)
            and all((name, *(given[v] for v in args)) in atoms for name, args, _ in clause.calls)
            and all(holds(formula, given) for formula in clause.constraints)
        ):
            return False
        if clause.head:
            atoms.add((clause.head.predicate, *(given[v] for v in clause.head.args)))
    return clause.goal == refutation.goal

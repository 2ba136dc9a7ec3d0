"""Runs a module's clauses as a logic program, to see what a frontend's lowering means.

    clauses = Clauses(chcc.load("Calculator.scala").module)
    clauses.answers("value", [("Negate", ("Variable",)), 7, OPEN])   # {(-7,)}
    clauses.answers("value", [("Variable",), 7, 7])                  # {()}: it holds
    clauses.fires("fold: postcondition 1")                           # True, False, or Undecided

Values are those of `chcc.ir.evaluate`. Both questions raise `Undecided` if the steps run out, or
if the answer rests on a free choice among too many values or on a division by zero.

The search is depth-first resolution. A constraint waits until it can be decided, or solved for one
variable. A call whose inputs are known is answered once and remembered. Nothing here comes from
`chcc.passes`, so a fault there cannot hide one in a frontend.
"""

import sys
from contextlib import suppress

from chcc.ir.evaluate import Undefined, evaluate
from chcc.ir.sorts import BOOL
from chcc.ir.terms import TRUE, App, Lit, Var, variables, within

OPEN = object()  # in place of an argument: find its values

MAX_RANGE = 300  # integers that are tried one by one
MAX_GUESSES = 40  # free choices in one derivation
MAX_WAITING = 200  # constraints
MAX_DEPTH = 3000  # remembered calls inside one another


class Undecided(Exception):
    """The search cannot tell. The message says why."""


class Cell:
    """A logic variable. Its value is `None` while it is unbound, and may hold other cells."""

    __slots__ = ("sort", "value")

    def __init__(self, sort):
        self.sort, self.value = sort, None


class Clauses:
    def __init__(self, module, steps=100_000, goal_steps=None, counts=()):
        """Each question may try `steps` clauses and free choices, or `goal_steps` for a goal.

        With `counts`, a function is never run backwards over an integer: it gets each of these.
        """
        self._counts = counts
        self._module = module
        self._budget, self._goal_budget = steps, goal_steps or steps
        self._fired = {}  # whether each goal fires, or why that is undecided
        self._tables = {}  # a call's answers, or `None` if they cannot be listed
        self._constraints = {}
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 10 * MAX_DEPTH))

    def answers(self, predicate, args):
        """The set of all tuples of values that the `OPEN` arguments can take."""
        self._start(self._budget)
        found = self._table(predicate, tuple(args))
        if found is None:
            raise Undecided("a free choice, or a division by zero")
        return set(found)

    def fires(self, goal):
        """Whether the body of some clause of the goal holds."""
        if goal not in self._fired:
            try:
                self._fired[goal] = self._fires(goal)
            except Undecided as doubt:
                self._fired[goal] = doubt
        if isinstance(self._fired[goal], Undecided):
            raise self._fired[goal]
        return self._fired[goal]

    def _fires(self, goal):
        self._start(self._goal_budget)
        for clause in self._module.clauses:
            if clause.goal == goal:
                for _ in self._search(self._enter(clause, (), (), ()), ()):
                    return True
        if self._gaps:
            raise Undecided("a free choice, or a division by zero")
        return False

    def _start(self, steps):
        self._steps = steps
        self._trail = []
        self._gaps = 0  # how often the search has left possibilities out
        self._active = {}  # the calls under way, with their answers so far
        self._reentered = set()  # those of them that have met themselves

    def _step(self):
        self._steps -= 1
        if self._steps < 0:
            raise Undecided("out of steps")

    def _table(self, predicate, args):
        """The answers of a call. One that meets itself is repeated until it finds no more."""
        key = predicate, args
        if key in self._tables:
            return self._tables[key]
        if key in self._active:
            self._reentered.add(key)
            return list(self._active[key])
        if len(self._active) > MAX_DEPTH:
            raise Undecided("too deep")
        found = self._active[key] = {}
        outer_gaps, outer_reentered, self._reentered = self._gaps, self._reentered, set()
        while True:
            known = len(found)
            self._collect(predicate, args, found)
            if key not in self._reentered or len(found) == known:
                break
        del self._active[key]
        is_complete = self._gaps == outer_gaps or (found and OPEN not in args)
        result = list(found) if is_complete else None
        self._reentered.discard(key)
        if not self._reentered:  # else it rests on answers that may yet grow
            self._tables[key] = result
        self._gaps, self._reentered = outer_gaps, outer_reentered | self._reentered
        return result

    def _collect(self, predicate, args, found):
        sorts = self._module.predicate[predicate].sorts
        cells = [Cell(sort) if arg is OPEN else arg for arg, sort in zip(args, sorts, strict=True)]
        wanted = [cell for cell in cells if type(cell) is Cell]
        mark, gaps = len(self._trail), self._gaps
        for _ in self._search(self._resolve(predicate, cells, (), ()), wanted):
            found[tuple(map(ground, wanted))] = None
            if not wanted or self._gaps > gaps:
                break
        self._undo(mark)

    def _search(self, first, wanted):
        """Yield at each derivation, with the `wanted` cells ground.

        A state is the calls that are left and the constraints that wait.
        """
        stack = [(first, 0)]
        while stack:
            states, guesses = stack[-1]
            if (state := next(states, None)) is None:
                stack.pop()
                continue
            calls, waiting = state
            if calls:
                stack.append((self._call(calls, waiting), guesses))
                continue
            held = [cells[variable] for term, _, cells in waiting for variable in variables(term)]
            free = next(unbound(*held, *wanted), None)
            if free is not None and guesses < MAX_GUESSES:
                values = self._candidates(free, waiting)
                stack.append((self._try(free, values, (), waiting), guesses + 1))
            elif free is not None or waiting:
                self._gaps += 1
            else:
                yield

    def _call(self, calls, waiting):
        """Take the first call whose inputs are known, or else the first."""
        for index, (predicate, args) in enumerate(calls):
            inputs = self._module.predicate[predicate].inputs
            if inputs is None and index:
                continue
            given = [
                ground(a) if inputs is None or n in inputs else OPEN for n, a in enumerate(args)
            ]
            if None in given or (answers := self._table(predicate, tuple(given))) is None:
                continue
            outputs = [arg for arg, value in zip(args, given) if value is OPEN]
            mark = len(self._trail)
            for answer in answers:
                self._step()
                if all(map(self._unify, outputs, answer)):
                    yield from self._settled(calls[:index] + calls[index + 1 :], waiting)
                self._undo(mark)
            return
        for predicate, args in calls if self._counts else ():
            inputs = [args[n] for n in self._module.predicate[predicate].inputs or ()]
            match list(unbound(*inputs)):
                case [free] if free.sort.kind == "int":
                    self._gaps += 1
                    values = filter(free.sort.contains, self._counts)
                    yield from self._try(free, values, calls, waiting)
                    return
        yield from self._resolve(*calls[0], calls[1:], waiting)

    def _resolve(self, predicate, args, calls, waiting):
        if self._module.predicate[predicate].unknown:
            raise Undecided("an unknown function")
        for clause in self._module.clauses_of[predicate]:
            yield from self._enter(clause, args, calls, waiting)

    def _enter(self, clause, args, calls, waiting):
        self._step()
        mark = len(self._trail)
        cells = {variable: Cell(variable.sort) for variable in clause.variables}
        cells.update(zip(clause.head.args if clause.head else (), args))
        if all(
            self._unify(cells[subject], (constructor, *[cells[field] for field in fields]))
            for subject, constructor, fields in clause.matches
        ):
            own = tuple((c.predicate, [cells[arg] for arg in c.args]) for c in clause.calls)
            new = [(term, True, cells) for term in self._constraints_of(clause)]
            yield from self._settled(own + calls, (*new, *waiting))
        self._undo(mark)

    def _constraints_of(self, clause):
        if id(clause) not in self._constraints:
            bounds = (within(variable, variable.sort) for variable in clause.variables)
            terms = (*clause.constraints, *bounds)
            self._constraints[id(clause)] = [term for term in terms if term != TRUE]
        return self._constraints[id(clause)]

    def _try(self, cell, values, calls, waiting):
        mark = len(self._trail)
        for value in values:
            self._step()
            self._unify(cell, value)
            yield from self._settled(calls, waiting)
            self._undo(mark)

    def _candidates(self, cell, waiting):
        if cell.sort == BOOL:
            return False, True
        if cell.sort.kind == "data":
            cases = sorted(self._module.datatype[cell.sort].constructors, key=lambda c: len(c[1]))
            return [(name, *(Cell(field.sort) for field in fields)) for name, fields in cases]
        if cell.sort.kind == "opaque":
            raise Undecided(f"a value of sort {cell.sort.name}")
        low, high = bounds(cell, waiting)
        if low is not None and high is not None and high - low < MAX_RANGE:
            return range(low, high + 1)
        self._gaps += 1
        near = (
            point + step for point in (0, low, high) if point is not None for step in (0, 1, -1)
        )
        return [number for number in dict.fromkeys(near) if cell.sort.contains(number)]

    def _settled(self, calls, waiting):
        """Yield the state once the constraints have bound all they can, unless one fails."""
        while True:
            mark, left = len(self._trail), []
            if len(waiting) > MAX_WAITING:
                raise Undecided("too many constraints wait")
            if not all(self._require(*constraint, left) for constraint in waiting):
                return
            waiting = left
            if len(self._trail) == mark or not waiting:
                yield calls, waiting
                return

    def _require(self, term, truth, cells, waiting):
        """Give `term` that truth value, or add it to `waiting`. False if it has the other."""
        if (value := value_of(term, cells)) is not None:
            return value == truth
        match term:
            case Var():
                return self._unify(cells[term], truth)
            case App("not", [operand]):
                return self._require(operand, not truth, cells, waiting)
            case App("and" | "or" as op, parts):
                parts = [part for part in parts if value_of(part, cells) is None]
                if truth == (op == "and") or len(parts) == 1:
                    return all(self._require(part, truth, cells, waiting) for part in parts)
            case App("ite", [test, then, otherwise]):
                if (chosen := value_of(test, cells)) is not None:
                    return self._require(then if chosen else otherwise, truth, cells, waiting)
            case App("=", [left, right]) if left.sort == BOOL:
                for one, other in ((left, right), (right, left)):
                    if (known := value_of(one, cells)) is not None:
                        return self._require(other, known == truth, cells, waiting)
            case App("=", [left, right]) if left.sort.kind == "data" and truth:
                sides = value_of(left, cells), value_of(right, cells)
                if None not in sides:
                    return self._unify(*sides)
            case App("=", [left, right]) if left.sort.kind == "int" and truth:
                if (solved := self._solve(difference(left, right, cells))) is not None:
                    return solved
        waiting.append((term, truth, cells))
        return True

    def _solve(self, form):
        """Make a linear form zero, if it has one cell or equates two. `None` if it must wait."""
        if form is None:
            return None
        constant = form.pop(1, 0)
        match list(form.items()):
            case []:
                return constant == 0
            case [(cell, factor)]:
                return constant % factor == 0 and self._unify(cell, -constant // factor)
            case [(one, factor), (other, opposite)] if not constant and factor == -opposite:
                return self._unify(one, other)
        return None

    def _unify(self, left, right):
        pending = [(left, right)]
        while pending:
            left, right = map(followed, pending.pop())
            if left is right:
                continue
            if type(right) is Cell:
                left, right = right, left
            if type(left) is Cell:
                if type(right) is tuple and left in unbound(right):
                    return False
                left.value = right
                self._trail.append(left)
            elif type(left) is tuple and left[0] == right[0]:
                pending += zip(left[1:], right[1:])
            elif left != right:
                return False
        return True

    def _undo(self, mark):
        while len(self._trail) > mark:
            self._trail.pop().value = None


def followed(value):
    while type(value) is Cell and value.value is not None:
        value = value.value
    return value


def unbound(*values):
    pending = list(values[::-1])
    while pending:
        value = followed(pending.pop())
        if type(value) is Cell:
            yield value
        elif type(value) is tuple:
            pending += value[:0:-1]


def ground(value):
    """The value without cells, or `None` if one is unbound."""
    value = followed(value)
    if type(value) is tuple:
        parts = tuple([ground(part) for part in value])
        return None if None in parts else parts
    return None if type(value) is Cell else value


def same(left, right):
    """Whether two values are equal, or `None` if that depends on unbound cells."""
    left, right = followed(left), followed(right)
    if left is right:
        return True
    if Cell in (type(left), type(right)):
        return None
    if type(left) is not tuple or left[0] != right[0]:
        return left == right
    parts = [same(one, other) for one, other in zip(left[1:], right[1:])]
    return False if False in parts else None if None in parts else True


def value_of(term, cells):
    """A term's value, or `None` if it has none yet. Data may hold unbound cells."""
    if type(term) is Lit:
        return term.value
    if type(term) is Var:
        value = followed(cells[term])
        return None if type(value) is Cell and term.sort.kind != "data" else value
    if term.op == "ite":
        chosen = value_of(term.args[0], cells)
        return None if chosen is None else value_of(term.args[1 if chosen else 2], cells)
    if term.op in ("and", "or"):
        decisive, result = term.op == "or", term.op == "and"
        for part in term.args:
            if (value := value_of(part, cells)) is decisive:
                return decisive
            result = None if value is None else result
        return result
    if term.op == "=" and all(type(side) is Var for side in term.args):
        return same(*(cells[side] for side in term.args))
    values = [value_of(arg, cells) for arg in term.args]
    if None in values:
        return None
    if term.op == "=":
        return same(*values)
    operands = tuple([Lit(value, arg.sort) for value, arg in zip(values, term.args)])
    with suppress(Undefined):
        return evaluate(App(term.op, operands, term.sort), {})
    return None


def difference(left, right, cells):
    """`left - right` as factors of unbound cells and of 1, or `None` if it is not linear."""
    form, pending = {}, [(left, 1), (right, -1)]
    while pending:
        term, factor = pending.pop()
        if (value := value_of(term, cells)) is not None:
            form[1] = form.get(1, 0) + factor * value
            continue
        match term:
            case Var():
                cell = followed(cells[term])
                form[cell] = form.get(cell, 0) + factor
            case App("+", parts):
                pending += ((part, factor) for part in parts)
            case App("-", [one, other]):
                pending += (one, factor), (other, -factor)
            case App("*", [one, other]) if (known := value_of(one, cells)) is not None:
                pending.append((other, factor * known))
            case App("*", [one, other]) if (known := value_of(other, cells)) is not None:
                pending.append((one, factor * known))
            case App("ite", [test, *branches]) if (known := value_of(test, cells)) is not None:
                pending.append((branches[0 if known else 1], factor))
            case _:
                return None
    return {key: factor for key, factor in form.items() if factor}


def bounds(cell, waiting):
    """The least and greatest values that inequalities on this cell alone allow."""
    lows, highs = [], []
    for term, truth, cells in waiting:
        if type(term) is not App or term.op not in ("<", "<="):
            continue
        form = difference(*term.args[:: 1 if truth else -1], cells) or {}
        limit = -form.pop(1, 0) - ((term.op == "<") == truth)  # factor * cell <= limit
        if list(form) == [cell]:
            if (factor := form[cell]) > 0:
                highs.append(limit // factor)
            else:
                lows.append(-(limit // -factor))
    return max(lows, default=None), min(highs, default=None)

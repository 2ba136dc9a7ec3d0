r"""Refuses a test that Prolog may reach before its variables have values.

    q :- p(X), X = 1.      p(X) :- X \== 1.

In Prolog `q` holds, because `X` is still unbound at the test. As logic it does not. The two agree
if `==`, `\==`, `\=`, `\+` and `->` meet only ground terms. So the program is followed from its
goals, left to right, with the set of variables that are sure to be ground. A goal is a claim about
all values of what it passes to a predicate, so those arguments count as ground.

`==` and `\==` exist to tell variables from values, so for them that holds only where the goal reads
as a claim and not as a query: of a named variable, which no later `=` binds, and which is passed to
a predicate that leads to recursion.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from chcc.frontends.prolog.core import CoreClause, Expr, find, is_anonymous
from chcc.frontends.prolog.linking import Linked
from chcc.frontends.prolog.negation import local_variables
from chcc.frontends.prolog.syntax import Variable, subterms
from chcc.ir.callgraph import components
from chcc.ir.diagnostics import CompileError, Note
from chcc.notation.prolog.builtins import CLPFD, DIALECT, IDENTITY
from chcc.notation.prolog.functors import Functor

_MAX_STATES = 32  # ways through a clause that are kept apart
_MAX_PATTERNS = 64  # ways to call a predicate that are kept apart
_UNIFICATION = Functor("=", 2)
_TYPE_TESTS = (Functor("integer", 1), Functor("number", 1))
_INSPECTORS = (Functor("is_list", 1), Functor("msort", 2))  # they look at their first argument

Names: TypeAlias = frozenset[str]
Pattern: TypeAlias = tuple[bool, ...]  # which arguments are ground
Call: TypeAlias = tuple[Functor, Pattern]


class _Link(NamedTuple):
    """An equation: `gives` are ground once `needs` are. Of those, it can solve for `spare` many."""

    needs: Names
    gives: Names
    spare: int = 0


class _State(NamedTuple):
    """What is known at one point of a clause."""

    ground: Names = frozenset()
    links: tuple[_Link, ...] = ()

    def bound(self, names: Names) -> "_State":
        return _State(self.ground | names, self.links)

    def closed(self) -> "_State":
        ground, links = set(self.ground), list(self.links)
        while True:
            waiting = []
            for link in links:
                missing = link.needs - ground
                if len(missing) <= link.spare and missing <= link.gives:
                    ground |= link.gives
                else:
                    waiting.append(link)
            if len(waiting) == len(links):
                return _State(frozenset(ground), tuple(links))
            links = waiting[::-1]  # a chain of equations may run either way


def check_groundness(linked: Linked) -> None:
    """Raise `CompileError` at a test that the goals may reach with an unbound variable."""
    bodies = [clause.body for own in (*linked.rules.values(), linked.goals) for clause in own]
    operations = [expr for expr in find("operation", *bodies) if expr.written]
    if any(expr.form in IDENTITY for expr in operations):
        _Analysis(linked, identity_only=True).run()
    has_tests = any(map(_is_test, operations)) or not linked.supplied.isdisjoint(_INSPECTORS)
    # In a dialect that Prolog does not run, negation is logical.
    if has_tests and not any(map(_is_dialect, operations)):
        _Analysis(linked, identity_only=False).run()


def _is_test(goal: Expr) -> bool:
    return goal.name in ("unless", "->") or goal.form in _TYPE_TESTS


def _is_dialect(goal: Expr) -> bool:
    evaluates = any(arg.kind == "operation" and arg.args for arg in goal.args)
    return goal.form in DIALECT or (goal.form == _UNIFICATION and evaluates)


class _Analysis:
    """A fixed point over the ways in which the goals call each predicate.

    With `identity_only` it checks just `==` and `\\==`, and assumes less of the goals.
    """

    def __init__(self, linked: Linked, identity_only: bool) -> None:
        self._linked = linked
        self._identity_only = identity_only
        self._recursive = _leading_to_recursion(linked)
        self._exits: dict[Call, Pattern | None] = {}  # `None` while no way to succeed is known
        self._patterns: Counter[Functor] = Counter()
        self._callers: dict[Call, dict[Call | CoreClause, None]] = {}
        self._pending: dict[Call | CoreClause, None] = dict.fromkeys(linked.goals[::-1])
        self._task: Call | CoreClause
        self._locals: dict[Expr, Names] = {}

    def run(self) -> None:
        while self._pending:
            self._task = task = self._pending.popitem()[0]
            if isinstance(task, CoreClause):
                self._locals = local_variables(task)
                self._goal(task.body, _State(), None)
            elif (found := self._predicate(task)) != self._exits[task]:
                self._exits[task] = found
                self._pending.update(self._callers[task])

    def _predicate(self, call: Call) -> Pattern | None:
        """The arguments that are ground whenever the call succeeds."""
        found = self._exits[call]
        for clause in self._linked.rules[call[0]]:
            assert clause.head
            args = clause.head.args
            self._locals = local_variables(clause)
            given = _names(*(arg for arg, is_ground in zip(args, call[1]) if is_ground))
            for state in self._goal(clause.body, _State(given), None):
                pattern = _pattern(args, state.closed())
                found = pattern if found is None else tuple(map(min, found, pattern))
        return found

    def _goal(self, expr: Expr, state: _State, local: Names | None) -> list[_State]:
        """The states after a goal. Inside a negated test, `local` are the test's own variables."""
        if expr.kind == "call":
            return self._call(expr, state)
        written = expr.form
        if expr.kind != "operation" or (written in DIALECT and expr.name not in ("and", "or")):
            return [state.bound(_names(expr))]
        if written in IDENTITY:
            self._require(expr.args, state, frozenset(), f"`{written}`")
            return [state]
        if written in CLPFD or written in (("dif", 2), ("{}", 1)):
            return self._constraint(expr, state, local)
        match expr.name, expr.args:
            case "false", _:
                return []
            case "true", _ if expr.written:  # `label` gives values
                labelled = subterms(*expr.written.args[-1:])
                return [state.bound(frozenset(v.name for v in labelled if isinstance(v, Variable)))]
            case "and", parts:
                states = [state]
                for part in parts:
                    states = self._each(part, states, local)
                return states
            case "or", parts:
                return _few([after for part in parts for after in self._goal(part, state, local)])
            case "->", [test, then, otherwise]:
                passed = self._each(then, self._test(test, state, local), local)
                return _few(passed + self._goal(otherwise, state, local))
            case "unless", [test]:
                self._test(test, state, local)
                return [state]
            case "not", [post] if not written:
                self._goal(post, state, local)
                return [state]
            case "=", _:
                return self._constraint(expr, state, local)
        if written in _TYPE_TESTS:
            self._inspect(expr.args[0], state, local, f"`{written}`")
        elif written == ("is", 2) and local is not None and not self._identity_only:
            self._require(expr.args[:1], state, local, "this test")
        return [state.bound(_names(expr))]  # or else arithmetic raises an error

    def _each(self, expr: Expr, states: list[_State], local: Names | None) -> list[_State]:
        return _few([after for state in states for after in self._goal(expr, state, local)])

    def _test(self, test: Expr, state: _State, local: Names | None) -> list[_State]:
        return self._goal(test, state, self._locals[test].union(local or ()))

    def _constraint(self, expr: Expr, state: _State, local: Names | None) -> list[_State]:
        """A goal that binds or restricts an unbound variable, where a test would only look."""
        if local is not None and not self._identity_only:
            self._require(expr.args, state, local, "this test")
        links: tuple[_Link, ...] = ()
        if expr.name in ("=", "=:=") and expr.form in CLPFD:
            links = (_Link(_names(expr), _solvable(expr), spare=1),)
        elif expr.name == "=" and expr.form != ("{}", 1):
            left, right = map(_names, expr.args)
            links = _Link(left, right), _Link(right, left)
        return [_State(state.ground, state.links + links)]

    def _call(self, expr: Expr, state: _State) -> list[_State]:
        functor = expr.functor
        if functor in _INSPECTORS and functor in self._linked.supplied:
            self._inspect(expr.args[0], state, None, f"`{functor}`")
        if isinstance(self._task, CoreClause):
            state = state.bound(self._claimed(expr, self._task))
        state = state.closed()
        call = functor, _pattern(expr.args, state)
        if call not in self._exits and self._patterns[functor] >= _MAX_PATTERNS:
            call = functor, (False,) * functor.arity
        if call not in self._exits:
            self._patterns[functor] += 1
            self._exits[call] = self._pending[call] = None
        self._callers.setdefault(call, {})[self._task] = None
        if (found := self._exits[call]) is None:
            return []
        return [state.bound(_names(*(arg for arg, ground in zip(expr.args, found) if ground)))]

    def _claimed(self, call: Expr, goal: CoreClause) -> Names:
        """The variables of a goal's call that stand for all their values."""
        if not self._identity_only:
            return _names(call)
        if call.functor not in self._recursive:
            return frozenset()
        equations = (expr for expr in find("operation", goal.body) if expr.form == _UNIFICATION)
        bound_later = _names(*(expr for expr in equations if expr.span > call.span))
        return frozenset(name for name in _names(call) - bound_later if not is_anonymous(name))

    def _inspect(self, arg: Expr, state: _State, local: Names | None, what: str) -> None:
        """A test of a term's form. Outside a negation, a goal may use one to state a type."""
        if not self._identity_only and (
            local is not None or not isinstance(self._task, CoreClause)
        ):
            self._require([arg], state, frozenset(), what)

    def _require(self, args: Iterable[Expr], state: _State, local: Names, what: str) -> None:
        ground = state.closed().ground
        for variable in find("variable", *args):
            if variable.name not in ground and variable.name not in local:
                name = "_" if is_anonymous(variable.name) else variable.name
                message = (
                    f"`{name}` may still be unbound at {what}, which then has no logical meaning"
                )
                note = Note("bind it first, or use `=`, `dif/2` or a clpfd constraint instead")
                raise CompileError("unbound-test", message, variable.span, (note,))


def _leading_to_recursion(linked: Linked) -> set[Functor]:
    graph = {
        functor: {call.functor for clause in clauses for call in find("call", clause.body)}
        for functor, clauses in linked.rules.items()
    }
    found: set[Functor] = set()
    for group in components(graph):  # callees first
        callees = graph[group[0]]
        if not (callees.isdisjoint(group) and callees.isdisjoint(found)):
            found.update(group)
    return found


def _names(*exprs: Expr) -> Names:
    return frozenset(variable.name for variable in find("variable", *exprs))


def _pattern(args: Iterable[Expr], state: _State) -> Pattern:
    return tuple(_names(arg) <= state.ground for arg in args)


def _few(states: list[_State]) -> list[_State]:
    if len(states) <= _MAX_STATES:
        return states
    return [_State(frozenset.intersection(*(state.closed().ground for state in states)))]


def _solvable(equation: Expr) -> Names:
    """The variables that clpfd finds from the others: a single summand, or a reified truth."""
    uses = Counter(variable.name for variable in find("variable", equation))
    parts = list(equation.args)
    for part in parts:  # grows
        is_sum = part.name in ("+", "-", "integer") or (part.name, len(part.args)) == ("and", 1)
        parts += part.args if part.kind == "operation" and is_sum else ()
    return frozenset(p.name for p in parts if p.kind == "variable" and uses[p.name] == 1)

"""A flat clause under construction, and the solving of the equalities between its variables.

p(A, B) :- T = cons(X, Y), A = T, C = Y, q(C, B).   ==>   p(A, B) :- A = cons(X, C), q(C, B).
"""

from collections import Counter
from dataclasses import dataclass

from chcc.ir.builder import BlockBuilder
from chcc.ir.callgraph import components
from chcc.ir.diagnostics import Span
from chcc.ir.module import Call, Clause, Match
from chcc.ir.terms import FALSE, App, Term, Var, conjuncts, eq, substitute, variables


@dataclass
class Block:
    """Its head may still repeat a variable."""

    head: Call | None
    body: BlockBuilder
    unspecified: list[tuple[Var, Term]]  # free choices, and the terms that they stand for
    names: list[tuple[str, Var]]  # the source's variables

    def simplify(self) -> bool:
        """Merge equal variables and drop what nothing uses. `False` if the body cannot hold."""
        body = self.body
        while True:
            equal, rest = [], []
            for constraint in body.constraints:
                match constraint:
                    case App("=", (Var() as left, Var() as right)):
                        equal.append((left, right))
                    case _:
                        rest.append(constraint)
            body.constraints = rest
            renaming = self._unify(equal)
            if renaming is None or FALSE in rest:
                return False
            if not renaming:
                break
            self._rename(renaming)
        if _is_cyclic(body.matches):
            return False
        self._prune()
        return True

    def clause(self, goal: str | None, span: Span) -> Clause:
        body = self.body
        matches, constraints = list(body.matches), list(dict.fromkeys(body.constraints))
        head = self.head
        if head and len(set(head.args)) < len(head.args):
            shape = {match.subject: match for match in matches}
            parameters: dict[Var, None] = {}
            for arg in head.args:
                parameter = body.variable(arg.name, arg.sort) if arg in parameters else arg
                parameters[parameter] = None
                if parameter != arg and arg in shape:
                    matches.append(shape[arg]._replace(subject=parameter))
                elif parameter != arg:
                    constraints.append(eq(parameter, arg))
            head = Call(head.predicate, tuple(parameters))
        calls = tuple(dict.fromkeys(body.calls))
        return Clause(head, _outside_in(head, matches), calls, tuple(constraints), goal, span)

    def _unify(self, equal: list[tuple[Var, Var]]) -> dict[Var, Var] | None:
        """Leave one match for each class of equal variables, and return the classes' names."""
        rank = {variable: number for number, (_, variable) in enumerate(self.names)}
        parent: dict[Var, Var] = {}
        shape: dict[Var, Match] = {}

        def find(variable: Var) -> Var:
            while variable in parent:
                above = parent[variable]
                parent[variable] = variable = parent.get(above, above)
            return variable

        def attach(subject: Var, match: Match) -> bool:
            other = shape.setdefault(subject, match)
            if other is not match:
                equal.extend(zip(other.fields, match.fields))
            return other.constructor == match.constructor

        if not all(attach(match.subject, match) for match in self.body.matches):
            return None
        while equal:
            kept, merged = map(find, equal.pop())
            if kept != merged:
                if rank.get(merged, len(rank)) < rank.get(kept, len(rank)):
                    kept, merged = merged, kept
                parent[merged] = kept
                if merged in shape and not attach(kept, shape.pop(merged)):
                    return None
        self.body.matches = list(shape.values())
        return {variable: find(variable) for variable in parent}

    def _rename(self, renaming: dict[Var, Var]) -> None:
        def renamed(args: tuple[Var, ...]) -> tuple[Var, ...]:
            return tuple([renaming.get(arg, arg) for arg in args])

        body = self.body
        if self.head:
            self.head = Call(self.head.predicate, renamed(self.head.args))
        body.calls = [Call(call.predicate, renamed(call.args)) for call in body.calls]
        body.matches = [
            Match(renaming.get(subject, subject), constructor, renamed(fields))
            for subject, constructor, fields in body.matches
        ]
        body.constraints = [
            part for term in body.constraints for part in conjuncts(substitute(term, renaming))
        ]
        self.unspecified = [
            (renaming.get(variable, variable), substitute(term, renaming))
            for variable, term in self.unspecified
        ]
        self.names = [(name, renaming.get(variable, variable)) for name, variable in self.names]

    def _prune(self) -> None:
        """Drop the matches that only build an unused value, and the unused free choices."""
        body = self.body
        uses = Counter(self.head.args if self.head else (variable for _, variable in self.names))
        uses.update(arg for call in body.calls for arg in call.args)
        uses.update(iter(variables(*body.constraints)))
        uses.update(field for match in body.matches for field in match.fields)
        for variable, term in self.unspecified:
            uses.update([variable, *variables(term)])
        shape = {match.subject: match for match in body.matches}
        choices = dict(self.unspecified)
        pending = [*shape, *choices]
        while pending:
            variable = pending.pop()
            released: tuple[Var, ...] = ()
            if variable in shape:
                if not uses[variable]:
                    released = shape.pop(variable).fields
            elif variable in choices and uses[variable] == 1:
                released = tuple(variables(choices.pop(variable)))
            uses.subtract(released)
            pending += released
        body.matches = list(shape.values())
        self.unspecified = [pair for pair in self.unspecified if pair[0] in choices]


def _is_cyclic(matches: list[Match]) -> bool:
    graph = {match.subject: match.fields for match in matches}
    if not any(field in graph for match in matches for field in match.fields):
        return False
    return any(len(part) > 1 or part[0] in graph[part[0]] for part in components(graph))


def _outside_in(head: Call | None, matches: list[Match]) -> tuple[Match, ...]:
    """The matches as one reads patterns: the head's first, and each before those of its fields."""
    waiting = {match.subject: match for match in matches}
    inner = {field for match in matches for field in match.fields}
    pending = [*(head.args if head else ()), *(v for v in waiting if v not in inner)][::-1]
    ordered = []
    while pending:
        if match := waiting.pop(pending.pop(), None):
            ordered.append(match)
            pending += match.fields[::-1]
    return tuple(ordered)

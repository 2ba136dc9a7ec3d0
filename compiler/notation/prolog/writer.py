"""Writes IR clauses as Prolog, with their nested terms rebuilt."""

import re
import unicodedata
from collections import Counter

from chcc.ir.callgraph import components
from chcc.ir.diagnostics import CompileError
from chcc.ir.module import Call, Clause, Match
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL
from chcc.ir.terms import App, Lit, Term, Var, conjuncts, lit, subterms, within
from chcc.notation.prolog.functors import LIST, NIL
from chcc.notation.prolog.spelling import Spelling, compound

WIDTH = 100
_MAX_DEPTH = 20  # a deeper term is named, which keeps it within the reader's limit
_INFIX = {"+": 500, "-": 500, "*": 400, "div": 400, "mod": 400, "and": 1105, "or": 1105}
_SYMBOLS = {"and": "&", "or": "v", "<=": "=<"}
_LOGICAL = ("and", "or", "not", "ite", "div", "mod")


def write_clause(clause: Clause, spelling: Spelling) -> str:
    """One clause with its full stop, wrapped if it is long."""
    head, goals = _ClauseWriter(clause, spelling).parts()
    if not goals:
        return f"{head}." if clause.head else f"{head} :- true."
    if len(line := f"{head} :- {', '.join(goals)}.") <= WIDTH:
        return line
    lines = [f"{head} :-", "   "]
    for goal in goals:
        if lines[-1].strip() and len(lines[-1]) + len(goal) + 2 > WIDTH:
            lines.append("   ")
        lines[-1] += f" {goal},"
    return "\n".join(lines).removesuffix(",") + "."


class _ClauseWriter:
    def __init__(self, clause: Clause, spelling: Spelling) -> None:
        self._clause = clause
        self._spelling = spelling
        bounds = (within(variable, variable.sort) for variable in clause.variables)
        parts = (part for term in (*bounds, *clause.constraints) for part in conjuncts(term))
        self._constraints = list(dict.fromkeys(parts))
        self._uses = _occurrences(clause, self._constraints)
        self._inlined: dict[Var, Match | Term] = {}
        self._inline_matches()
        self._inline_values()
        names = NameSupply()
        shown = (variable for variable in clause.variables if variable not in self._inlined)
        self._names = {
            variable: self._name(variable, names)
            for variable in sorted(shown, key=lambda v: _variable_name(v.name) != v.name)
        }

    def _name(self, variable: Var, names: NameSupply) -> str:
        if self._uses[variable] == 1 and variable.name.startswith("_"):
            return "_"
        return names.fresh(_variable_name(variable.name))

    def _inline_matches(self) -> None:
        """Write a constructor term in place of a variable that is used just once."""
        subjects = Counter(match.subject for match in self._clause.matches)
        single = {
            match.subject: match
            for match in self._clause.matches
            if subjects[match.subject] == 1 and self._uses[match.subject] == 2
        }
        depth: dict[Var, int] = {}
        for subject, *cycle in components({v: match.fields for v, match in single.items()}):
            match = single[subject]
            if cycle or subject in match.fields:
                continue
            below = [depth.get(field, 0) + 1 for field in match.fields]
            if self._is_cons(match):
                below[-1] -= 1  # a list's tail is not nested
            if max(below, default=0) <= _MAX_DEPTH:
                depth[subject] = max(below, default=0)
                self._inlined[subject] = match

    def _inline_values(self) -> None:
        """Write `p(0, X, X)` for `p(V, X, Y)` with `V = 0` and `Y = X`."""
        in_constraints = _occurrences(Clause(None), self._constraints)
        subjects = {match.subject for match in self._clause.matches}
        sources: set[Term] = set()
        kept = []
        for constraint in self._constraints:
            for variable, value in _definitions(constraint):
                once = self._uses[variable] == 2 and in_constraints[variable] == 1
                is_free = variable not in subjects and variable not in sources
                if once and is_free and variable != value and value not in self._inlined:
                    self._inlined[variable] = value
                    sources.add(value)
                    break
            else:
                kept.append(constraint)
        self._constraints = kept

    def parts(self) -> tuple[str, list[str]]:
        clause = self._clause
        goals = [
            f"{self._term(match.subject)} = {self._pattern(match)}"
            for match in clause.matches
            if match.subject not in self._inlined
        ]
        goals += map(self._constraint, self._constraints)
        goals += map(self._call, clause.calls)
        return self._call(clause.head) if clause.head else "false", goals

    def _call(self, call: Call) -> str:
        name = self._spelling.predicate(call.predicate)
        return compound(name, [self._term(arg) for arg in call.args])

    def _is_cons(self, match: Match) -> bool:
        return self._spelling.constructor(match.subject.sort, match.constructor) == LIST

    def _pattern(self, match: Match) -> str:
        if not self._is_cons(match):
            name = self._spelling.constructor(match.subject.sort, match.constructor)
            return compound(name, [self._term(field) for field in match.fields])
        items = []
        while True:
            element, tail = match.fields
            items.append(self._term(element))
            rest = self._inlined.get(tail)
            if not isinstance(rest, Match) or not self._is_cons(rest):
                end = self._term(tail)
                return f"[{','.join(items)}]" if end == NIL else f"[{','.join(items)}|{end}]"
            match = rest

    def _constraint(self, term: Term) -> str:
        """Plain Prolog if it can say it, and else a formula in `constr`."""
        match term:
            case Var():
                return f"{self._term(term)} = true"
            case App("not", [Var() as variable]):
                return f"{self._term(variable)} = false"
            case App("not", [App("=", [left, right])]) if left.sort.kind == "data":
                return f"dif({self._term(left)},{self._term(right)})"
            case App("not", [App("=") as atomic]):
                plain = _is_plain(atomic)
            case _:
                plain = _is_plain(term)
        return self._term(term) if plain else f"constr({self._term(term)})"

    def _term(self, term: Term, limit: int = 1200) -> str:
        """In parentheses if its priority is above `limit`."""
        if isinstance(term, Var):
            value = self._inlined.get(term)
            if value is None:
                return self._names[term]
            return self._pattern(value) if isinstance(value, Match) else self._term(value, limit)
        text, priority = self._operation(term)
        return f"({text})" if priority > limit else text

    def _operation(self, term: Lit | App) -> tuple[str, int]:
        match term:
            case Lit(value):
                return str(value).lower(), 0
            case App("not", [App("=", [left, right])]):
                return self._relation(left, "=\\=" if left.sort.kind == "int" else "#", right)
            case App("not", [operand]):
                text = self._term(operand, 0)
                return f"~ {text}" if text[0] == "(" else f"~{text}", 300
            case App("<=" | "<" as op, [Lit() as left, right]):
                return self._relation(right, ">=" if op == "<=" else ">", left)
            case App("=" | "<=" | "<" as op, [left, right]):
                return self._relation(left, _SYMBOLS.get(op, op), right)
            case App("ite", args):
                return f"ite({', '.join([self._term(arg) for arg in args])})", 0
            case App(op, [first, *rest]) if op in _INFIX:
                priority = _INFIX[op]
                text = self._term(first, priority if priority < 700 else 999)
                for operand in rest:
                    if op == "+" and isinstance(operand, Lit) and operand.value < 0:
                        text += f" - {-operand.value}"
                    else:
                        text += f" {_SYMBOLS.get(op, op)} {self._term(operand, priority - 1)}"
                return text, priority
        message = f"Prolog has no way to write the operator `{term.op}`"
        raise CompileError("unsupported", message, self._clause.span)

    def _relation(self, left: Term, symbol: str, right: Term) -> tuple[str, int]:
        return f"{self._term(left, 699)} {symbol} {self._term(right, 699)}", 700


def _variable_name(name: str) -> str:
    if re.fullmatch(r"\w+", name) and name[0].isupper() and unicodedata.is_normalized("NFC", name):
        return name
    name = re.sub(r"\W", "_", name, flags=re.ASCII).strip("_")
    return name[0].upper() + name[1:] if name[:1].isalpha() else f"V{name}"


def _definitions(constraint: Term) -> list[tuple[Var, Term]]:
    """The ways to read a constraint as giving a variable a literal, or another variable."""
    match constraint:
        case Var():
            return [(constraint, lit(True))]
        case App("not", [Var() as variable]):
            return [(variable, lit(False))]
        case App("=", [left, right]) if not isinstance(left, App) and not isinstance(right, App):
            return [(a, b) for a, b in ((left, right), (right, left)) if isinstance(a, Var)]
    return []


def _occurrences(clause: Clause, constraints: list[Term]) -> Counter[Var]:
    uses = Counter(clause.head.args if clause.head else ())
    for match in clause.matches:
        uses.update((match.subject, *match.fields))
    for call in clause.calls:
        uses.update(call.args)
    uses.update(term for term in subterms(*constraints) if isinstance(term, Var))
    return uses


def _is_plain(term: Term) -> bool:
    """Whether it is one comparison of sums and products."""
    sides = term.args if isinstance(term, App) and term.op not in _LOGICAL else (term,)
    operations = (part for part in subterms(*sides) if isinstance(part, App))
    return not any(part.op in _LOGICAL or part.sort == BOOL for part in operations)

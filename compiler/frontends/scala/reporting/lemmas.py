"""Writes a clause as a Scala formula, nesting calls by their modes.

false :- sort(l, s), size(s, m), size(l, n), m != n.
    ==>   forall((l: List[BigInt]) => sort(l).size == l.size)
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from chcc.frontends.scala.lowering.relations import Relations
from chcc.frontends.scala.reporting.notation import is_simple, show_call, show_case
from chcc.frontends.scala.types import show
from chcc.ir import terms
from chcc.ir.module import Call, Clause, Match, Module
from chcc.ir.sorts import BOOL, INT, Sort
from chcc.ir.terms import App, Lit, Term, Var

_OPERATORS = {
    "or": ("||", 1),
    "and": ("&&", 2),
    "=": ("==", 3),
    "<": ("<", 4),
    "<=": ("<=", 4),
    "+": ("+", 5),
    "-": ("-", 5),
    "*": ("*", 6),
}
_EQUALITY, _ATOM = 3, 9
_NAME = re.compile(r"(?<![.\w])[^\W\d]\w*")


class _Definition(NamedTuple):
    needs: Sequence[Var]
    text: Callable[[int], str]  # given the precedence of its place


def show_clause(clause: Clause, module: Module, relations: Relations) -> str:
    return _Writer(module, relations).clause(clause)


class _Writer:
    def __init__(self, module: Module, relations: Relations) -> None:
        self._module = module
        self._relations = relations
        self._definitions: dict[Var, _Definition] = {}

    def clause(self, clause: Clause) -> str:
        conditions = [each for call in clause.calls for each in self._call(call)]
        conditions += [each for match in clause.matches for each in self._match(match)]
        for constraint in (part for each in clause.constraints for part in terms.conjuncts(each)):
            conditions += self._constraint(constraint, clause.head.args if clause.head else ())
        if head := clause.head:
            inputs, outputs = self._sides(head)
            results = [self._term(each) for each in outputs] or ["true"]
            result = results[0] if len(results) == 1 else f"({', '.join(results)})"
            guard = f" if {self._term(terms.and_(*conditions))}" if conditions else ""
            return f"{self._application(head.predicate, inputs)} = {result}{guard}"
        conditions.sort(key=lambda each: isinstance(each, App) and each.op == "not")
        *premises, last = conditions or [terms.TRUE]
        formula = self._term(terms.not_(last), _EQUALITY + 2 if premises else 0)
        if premises:
            formula = f"{self._term(terms.and_(*premises), _EQUALITY + 2)} ==> {formula}"
        needed = self._needed(list(terms.variables(*conditions)))
        free = [
            each for each in clause.variables if each in needed and each not in self._definitions
        ]
        bound = ", ".join(f"{each.name}: {self._type(each.sort)}" for each in free)
        return f"forall(({bound}) => {formula})" if bound else formula

    def _needed(self, variables: Sequence[Var]) -> list[Var]:
        found = list(dict.fromkeys(variables))
        for variable in found:
            if definition := self._definitions.get(variable):
                found += [each for each in dict.fromkeys(definition.needs) if each not in found]
        return found

    def _define(self, variable: Var, definition: _Definition) -> list[Term]:
        """Write `definition` for the variable from now on, or else return their equation."""
        if variable not in self._definitions and variable not in self._needed(definition.needs):
            self._definitions[variable] = definition
            return []
        stand_in = self._stand_in(variable.sort, definition)
        return [terms.eq(variable, stand_in)]

    def _stand_in(self, sort: Sort, definition: _Definition) -> Var:
        variable = Var(f" {len(self._definitions)}", sort)
        self._definitions[variable] = definition
        return variable

    def _sides(self, call: Call) -> tuple[list[Var], list[Var]]:
        predicate = self._module.predicate.get(call.predicate)
        if predicate is None or predicate.inputs is None:
            return list(call.args), []
        outputs = [
            arg for position, arg in enumerate(call.args) if position not in predicate.inputs
        ]
        return [call.args[position] for position in predicate.inputs], outputs

    def _call(self, call: Call) -> list[Term]:
        inputs, outputs = self._sides(call)

        def result(suffix: str) -> _Definition:
            return _Definition(inputs, lambda _: self._application(call.predicate, inputs) + suffix)

        if not outputs:
            return [self._stand_in(BOOL, result(""))]
        return [
            equation
            for position, output in enumerate(outputs, 1)
            for equation in self._define(output, result(f"._{position}" if outputs[1:] else ""))
        ]

    def _match(self, match: Match) -> list[Term]:
        def text(_: int) -> str:
            fields = [self._term(field) for field in match.fields]
            for cls, name in self._relations.sorts.cases.get(match.subject.sort, {}).items():
                if name == match.constructor:
                    return show_case(cls, fields)
            return f"{match.constructor}({', '.join(fields)})"

        return self._define(match.subject, _Definition(match.fields, text))

    def _constraint(self, constraint: Term, head: Sequence[Var]) -> list[Term]:
        """An equation defines a variable, and so does a Boolean of the head standing alone."""
        match constraint:
            case App("=", (Var() as variable, term)) if variable not in self._definitions:
                value: Term = term
            case Var() as variable if variable in head:
                value = terms.TRUE
            case App("not", (Var() as variable,)) if variable in head:
                value = terms.FALSE
            case _:
                return [constraint]
        needs = list(terms.variables(value))
        if variable not in head and not variable.sort.includes(_range(value)):
            return [constraint]  # the bounds of the variable are a premise
        return self._define(variable, _Definition(needs, lambda level: self._term(value, level)))

    def _application(self, predicate: str, inputs: Sequence[Var]) -> str:
        args = [self._term(each) for each in inputs]
        if relation := self._relations.of_predicate.get(predicate):
            function, lookup = relation
            own = args[:-1] if lookup else args
            if function.spelling:
                own = _with_lambda(own, *function.spelling)
            if function.arities is not None and sum(function.arities) == len(own):
                call = show_call(function, own)
                return f"{call}.{lookup.name}({args[-1]})" if lookup else call
        return f"{predicate}({', '.join(args)})"

    def _type(self, sort: Sort) -> str:
        known = self._relations.sorts.types.get(sort)
        return show(known) if known else sort.name

    def _term(self, term: Term, level: int = 0) -> str:
        if isinstance(term, Var):
            definition = self._definitions.get(term)
            return definition.text(level) if definition else term.name
        if isinstance(term, Lit):
            return str(term.value).lower()
        match term.op, term.args:
            case "not", (App("=", sides),):
                text = " != ".join(self._term(side, _EQUALITY + 1) for side in sides)
                own = _EQUALITY
            case "not", (operand,):
                text, own = f"!{self._term(operand, _ATOM)}", _ATOM - 1
            case "ite", args:
                text, own = "if ({}) {} else {}".format(*map(self._term, args)), 0
            case op, (first, *others) if op in _OPERATORS:
                symbol, own = _OPERATORS[op]
                operands = [self._term(first, own), *(self._term(arg, own + 1) for arg in others)]
                text = f" {symbol} ".join(operands).replace(" + -", " - ")
            case op, args:
                text, own = f"{op}({', '.join(map(self._term, args))})", _ATOM
        return f"({text})" if own < level else text


def _with_lambda(args: list[str], text: str, names: tuple[str, ...]) -> list[str]:
    """Put a specialized lambda back in place of the last arguments, which it captured."""
    plain = len(args) - len(names)
    values = {n: arg if is_simple(arg) else f"({arg})" for n, arg in zip(names, args[plain:])}
    own = set(_NAME.findall(text)) - set(names)
    if any(own.intersection(_NAME.findall(value)) for value in values.values()):
        return []  # the lambda's own variables would capture them
    return [*args[:plain], _NAME.sub(lambda name: values.get(name[0], name[0]), text)]


def _range(term: Term) -> Sort:
    """A sort that holds the term's value."""
    if isinstance(term, Lit) and term.sort == INT:
        return Sort("", "int", term.value, term.value)
    return term.sort

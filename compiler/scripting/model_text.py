"""Writes a model in SMT-LIB, with the names and the sorts of a script."""

from collections.abc import Callable, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from chcc.frontends.smtlib.reader import spell
from chcc.ir.arrays import CONSTANT
from chcc.ir.callgraph import components
from chcc.ir.module import Module
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import (
    CONSTRUCT,
    OPAQUE,
    QUANTIFIERS,
    SELECT,
    TEST,
    App,
    Term,
    Var,
    not_,
    or_,
    variables,
)
from chcc.notation.smtlib import applied, term_text
from chcc.passes.kernel.smt import FUNCTION
from chcc.passes.models import Model
from chcc.passes.models.formulas import LAMBDA, called


class Spelling(NamedTuple):
    """How a script writes the parts of a module's datatypes."""

    sort: Callable[[Sort], str]
    members: Mapping[tuple[Sort, str], Sequence[str]]  # a constructor, and then its selectors


class ModelWriter:
    """No name that it makes up is `taken`."""

    def __init__(self, module: Module, model: Model, spelling: Spelling, taken: NameSupply) -> None:
        self._module, self._model, self._spelling, self._taken = module, model, spelling, taken
        names = taken.copy()
        self._symbols = {
            name: spell(names.fresh(name.replace("|", "_").replace("\\", "_")))
            for name in model.functions
        }

    def functions(self, names: Sequence[str]) -> list[str]:
        """A command for each group of them that call each other, callees first."""
        functions, commands = self._model.functions, []
        graph = {name: called(functions[name].body) for name in names}
        for group in components(graph):
            heads, bodies = zip(*(self.parts(self._symbols[n], *functions[n]) for n in group))
            if len(group) > 1:
                signatures = " ".join(f"({head})" for head in heads)
                commands.append(f"(define-funs-rec ({signatures})\n    ({' '.join(bodies)}))")
            else:
                command = "define-fun-rec" if group[0] in graph[group[0]] else "define-fun"
                commands.append(f"({command} {heads[0]}\n    {bodies[0]})")
        return commands

    def definition(self, symbol: str, parameters: Sequence[Var], formula: Term) -> str:
        return "(define-fun {}\n    {})".format(*self.parts(symbol, parameters, formula, BOOL))

    def parts(
        self, symbol: str, parameters: Sequence[Var], body: Term, sort: Sort
    ) -> tuple[str, str]:
        names = self._names([*parameters, *variables(body)])
        signature = f"{symbol} {self._binders(parameters, names)} {self._spelling.sort(sort)}"
        return signature, self._term(body, names)

    def formula(self, formula: Term) -> str:
        """It is closed."""
        return self._term(formula, self._names(list(variables(formula))))

    def _names(self, found: Sequence[Var]) -> dict[Var, str]:
        free = (name for number in count() if (name := f"x!{number}") not in self._taken)
        return dict(zip(dict.fromkeys(found), free))

    def _binders(self, bound: Sequence[Var], names: Mapping[Var, str]) -> str:
        return f"({' '.join(f'({names[v]} {self._spelling.sort(v.sort)})' for v in bound)})"

    def _term(self, term: Term, names: Mapping[Var, str]) -> str:
        match term:
            case App("not", (App("exists", (*bound, body)),)):
                return self._term(App("forall", (*bound, not_(body)), BOOL), names)
            case App("not", (App("and", parts),)):
                return self._term(or_(*map(not_, parts)), names)
            case App(op, (*bound, body)) if op in (*QUANTIFIERS, LAMBDA):
                binders = self._binders(list(variables(*bound)), names)
                return f"({op} {binders} {self._term(body, names)})"
            case App():
                return self._application(term, [self._term(arg, names) for arg in term.args])
        return term_text(term, names)

    def _application(self, term: App, args: list[str]) -> str:
        op, members = term.op, self._spelling.members
        if op.startswith(FUNCTION):
            return applied(self._symbols[op.removeprefix(FUNCTION)], args)
        if op.startswith(CONSTRUCT):
            return self._built(term.sort, op.removeprefix(CONSTRUCT), args)
        if op.startswith(SELECT):
            _, position, name = op.split(":", 2)
            return applied(members[term.args[0].sort, name][int(position) + 1], args)
        if op.startswith(TEST):
            sort, name = term.args[0].sort, op.removeprefix(TEST)
            symbol, *selectors = members[sort, name]
            if not self._is_overloaded(sort, name):
                return f"((_ is {symbol}) {args[0]})"
            # Z3 refuses the tester of a constructor that several sorts have.
            return f"(= {args[0]} {self._built(sort, name, [applied(s, args) for s in selectors])})"
        if op == CONSTANT:
            return applied(f"(as const {self._spelling.sort(term.sort)})", args)
        return applied(op.removeprefix(OPAQUE), args)

    def _built(self, sort: Sort, name: str, fields: list[str]) -> str:
        symbol = self._spelling.members[sort, name][0]
        if self._is_overloaded(sort, name):
            symbol = f"(as {symbol} {self._spelling.sort(sort)})"
        return applied(symbol, fields)

    def _is_overloaded(self, sort: Sort, name: str) -> bool:
        members = self._spelling.members
        return self._spelling.sort(sort).startswith("(") or any(
            other != sort and members[other, each][0] == members[sort, name][0]
            for other, each in members
            if each == name
        )

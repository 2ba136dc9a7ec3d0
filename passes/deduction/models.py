"""Reads a frame's terms as they are in the solver's model, from the truth of its conditions."""

from collections.abc import Hashable, Mapping

from chcc.ir.terms import CONSTRUCT, SELECT, TEST, App, Lit, Term, Var
from chcc.passes.kernel.contracts.graph import TermGraph
from chcc.passes.kernel.smt import Smt


class Reading:
    """It also reads terms that were made after the model, as far as the model decides them.

    Two terms with the same `form` are equal in the model. It follows the branches that the model
    takes, and the `bodies` of calls, so that it sees the constructors behind them.
    """

    def __init__(self, graph: TermGraph, smt: Smt, bodies: Mapping[Term, Term]) -> None:
        self.smt: Smt | None = smt  # until it is told more, and so loses its model
        self._definitions, self._bodies = graph.definitions, bodies
        self._truths: dict[Term, bool | None] = {}
        self._tests: dict[int, str] = {}  # the constructors that forms were found to have
        self._forms: dict[Term, int] = {}
        self._numbers: dict[Hashable, int] = {}
        self._built: dict[int, tuple[str, tuple[int, ...]]] = {}  # a constructor and its fields
        self._constant: set[int] = set()

    def truth(self, term: Term) -> bool | None:
        if isinstance(term, Lit):
            return bool(term.value)
        if term not in self._truths:
            definition = self._definitions.get(term) if isinstance(term, Var) else term
            truth = self._truth(definition) if definition else None
            if truth is None and self.smt and isinstance(term, Var):
                truth = self.smt.is_true(term)
                if truth and definition and definition.op.startswith(TEST):
                    self._tests[self.form(definition.args[0])] = definition.op[len(TEST) :]
            self._truths[term] = truth
        return self._truths[term]

    def form(self, term: Term) -> int:
        if term not in self._forms:
            self._forms[term] = self._number(term)  # for a body that leads back to its call
            self._forms[term] = self._form(term)
        return self._forms[term]

    def is_built(self, form: int) -> bool:
        return form in self._built

    def is_constant(self, form: int) -> bool:
        return form in self._constant

    def _truth(self, term: App) -> bool | None:
        if term.op == "not":
            return None if (inner := self.truth(term.args[0])) is None else not inner
        if term.op in ("and", "or"):
            decisive, known = term.op == "or", True
            for part in map(self.truth, term.args):
                if part == decisive:
                    return decisive
                known = known and part is not None
            return not decisive if known else None
        if term.op.startswith(TEST):
            form = self.form(term.args[0])
            name = self._built[form][0] if form in self._built else self._tests.get(form)
            return None if name is None else name == term.op[len(TEST) :]
        return None

    def _form(self, term: Term) -> int:
        if term in self._bodies:
            return self.form(self._bodies[term])
        definition = self._definitions.get(term) if isinstance(term, Var) else term
        if not isinstance(definition, App):
            self._constant.update([self._number(term)] if isinstance(term, Lit) else ())
            return self._number(term)
        op, args = definition.op, definition.args
        if op == "ite" and (test := self.truth(args[0])) is not None:
            return self.form(args[1 if test else 2])
        forms = tuple([self.form(arg) for arg in args])
        if op.startswith(SELECT) and (built := self._built.get(forms[0])):
            _, position, name = op.split(":", 2)
            if built[0] == name:
                return built[1][int(position)]
        number = self._number((op, forms, definition.sort))
        if op.startswith(CONSTRUCT):
            self._built[number] = op[len(CONSTRUCT) :], forms
            self._constant.update([number] if self._constant.issuperset(forms) else ())
        return number

    def _number(self, key: Hashable) -> int:
        return self._numbers.setdefault(key, len(self._numbers))

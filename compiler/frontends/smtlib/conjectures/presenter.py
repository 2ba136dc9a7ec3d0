"""Shows a model of a script, and the lemmas of a proof, with functions applied as functions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from chcc.frontends.program import Counterexample
from chcc.frontends.smtlib.conjectures.clauses import Definitions
from chcc.frontends.smtlib.conjectures.theory import ELEMENT
from chcc.frontends.smtlib.presenter import SmtlibPresenter
from chcc.frontends.smtlib.reader import spell
from chcc.ir.evaluate import Refutation, Table, Value, evaluate, parameters
from chcc.ir.module import Call, Clause, Module
from chcc.ir.sorts import Sort
from chcc.ir.terms import TRUE, Var, variables
from chcc.notation.smtlib import applied, term_text
from chcc.trusted.replay import assumptions


@dataclass(frozen=True)
class ConjecturePresenter(SmtlibPresenter):
    symbols: Mapping[str, str]  # what the script calls each predicate's function
    domains: tuple[str, ...]  # the unknown functions that say which values a sort really has
    has_models: bool  # whether a counterexample can be completed to a model, if the next end
    unsolved: tuple[str, ...]  # unknown functions that stand for calls which may not return
    unused: Definitions | None  # the functions that no goal or axiom calls

    @cached_property
    def _completes(self) -> bool:
        return self.has_models and not (self.unused and self.unused.doubtful())

    def counterexample(self, refutation: Refutation) -> Counterexample | None:
        """Only a model of all the assertions counts, in which each sort has all its numbers."""
        last = refutation.instances[-1]
        if not self.provenance[last.clause].genuine or not self._completes:
            return None
        if any(table.predicate in self.unsolved for table in refutation.tables):
            return None
        tables = {table.predicate: table for table in refutation.tables}
        if assumptions(self.module, refutation) or not all(
            name in tables and _is_true(tables.pop(name)) for name in self.domains
        ):
            return None
        clause = self.module.clauses[last.clause]
        known = dict(zip(clause.variables, last.values))
        names = ((n, v) for n, v in self.provenance[last.clause].names if v in known)
        values = tuple((spell(name), self._value(known[v], v.sort)) for name, v in names)
        witnesses = {axiom.witness for axiom in self.module.axioms}
        facts = [
            self._atom(call, known) for call in clause.calls if call.predicate not in witnesses
        ]
        facts += (
            line for t in tables.values() if t.predicate not in witnesses for line in self._table(t)
        )
        summary = ", ".join(f"{name} = {value}" for name, value in values)
        return Counterexample(summary or "the assertions hold", values, tuple(dict.fromkeys(facts)))

    def _atom(self, call: Call, known: Mapping[Var, Value]) -> str:
        return self._equation(call.predicate, [known[arg] for arg in call.args])

    def _equation(self, predicate: str, row: list[Value]) -> str:
        *args, result = map(self._value, row, self.module.predicate[predicate].sorts)
        return f"{applied(spell(self.symbols[predicate]), args)} = {result}"

    def _table(self, table: Table) -> Iterator[str]:
        for inputs, results in table.points:
            yield self._equation(table.predicate, [*inputs, *results])
        *inputs_, result = parameters(self.module.predicate[table.predicate])
        (default,), names = table.default, {each: each.name.lower() for each in inputs_}
        is_constant = not variables(default)
        shown = (
            self._value(evaluate(default, {}), result.sort)
            if is_constant
            else term_text(default, names)
        )
        if inputs_ or not table.points:
            call = applied(spell(self.symbols[table.predicate]), list(names.values()))
            yield f"{call} = {shown} wherever else it is left open"

    def _abstract_value(self, value: Value, sort: Sort) -> str | None:
        if value[0] != ELEMENT:
            return None
        return f"(as {spell(f'@{value[1]}')} {self.spellings[sort]})"

    def _applications(
        self, clause: Clause, module: Module
    ) -> Iterator[tuple[Var, Call, str, tuple[Var, ...]]]:
        for call in clause.calls:
            mode = module.predicate[call.predicate].inputs
            if mode == tuple(range(len(call.args) - 1)):
                symbol = self.symbols.get(call.predicate, call.predicate)
                yield call.args[-1], call, spell(symbol), call.args[:-1]


def _is_true(table: Table) -> bool:
    return table.default == (TRUE,) and all(point.results == (True,) for point in table.points)

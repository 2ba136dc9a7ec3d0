"""The frontends for the IR's own forms, text and JSON, so that any dump can be fed back in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from chcc.frontends.program import Counterexample, Program
from chcc.ir import arrays
from chcc.ir.evaluate import Refutation, Table, Value, evaluate
from chcc.ir.module import Clause, Module
from chcc.ir.procedures import Procedure
from chcc.ir.terms import variables
from chcc.ir.text import parse_ir, print_clause
from chcc.ir.text.printer import print_term

# A compiled file says in its header when it is weaker than its source. Read as an input of its
# own, it claims only what its clauses say, so both frontends are exact.


def lower(text: str, file: str) -> Program:
    return program_of(parse_ir(text, file, spans="either"))


def lower_json(text: str, file: str) -> Program:
    from chcc.ir.json_form import parse_json

    return program_of(parse_json(text, file))


def program_of(module: Module) -> Program:
    """A program whose source is the module itself."""
    moded = (p.name for p in module.predicates if p.inputs is not None and not p.unknown)
    return Program(module, IrPresenter(module), relations=tuple((name, name) for name in moded))


@dataclass(frozen=True)
class IrPresenter:
    module: Module

    def counterexample(self, refutation: Refutation) -> Counterexample:
        facts = [line for table in refutation.tables for line in self._table(table)]
        for instance in refutation.instances:
            clause = self.module.clauses[instance.clause]
            values = dict(zip(clause.variables, map(_show, instance.values)))
            if clause.head:
                args = ", ".join(values[arg] for arg in clause.head.args)
                facts.append(clause.head.predicate + (f"({args})" if args else ""))
        named = tuple((variable.name, value) for variable, value in values.items())
        summary = ", ".join(f"{name} = {value}" for name, value in named)
        return Counterexample(summary or "its body holds", named, tuple(facts))

    def _table(self, table: Table) -> Iterator[str]:
        for inputs, results in table.points:
            yield f"{_show((table.predicate, *inputs))} = {', '.join(map(_show, results))}"
        default = (print_term(t) if variables(t) else _show(evaluate(t, {})) for t in table.default)
        yield f"{table.predicate} is {'otherwise ' * bool(table.points)}{', '.join(default)}"

    def call(self, procedure: Procedure, args: Sequence[Value], result: Value = None) -> str:
        return f"{procedure.name}({', '.join(map(_show, args))})"

    def lemma(self, clause: Clause, module: Module) -> str:
        calls = tuple(call._replace(origins=frozenset()) for call in clause.calls)
        return print_clause(Clause(clause.head, clause.matches, calls, clause.constraints))


def _show(value: Value) -> str:
    if not isinstance(value, tuple):
        return "_" if value is None else str(value).lower()  # the solver chose an opaque value
    name, *fields = value
    if name == arrays.TAG and fields:
        entries = (f"{_show(at)}: {_show(held)}, " for at, held in arrays.entries_of(value))
        return f"[{''.join(entries)}else: {_show(fields[0])}]"
    return f"{name}({', '.join([_show(field) for field in fields])})" if fields else str(name)

"""Shows counterexamples and lemmas in Prolog."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chcc.frontends.program import Counterexample
from chcc.ir.evaluate import Instance, Refutation, Value
from chcc.ir.module import Call, Clause, Module
from chcc.ir.procedures import Procedure, position
from chcc.ir.terms import Var
from chcc.notation.prolog.spelling import Spelling, compound, write_value
from chcc.notation.prolog.writer import write_clause

MAX_STEPS = 30  # lines of a derivation
_MAX_INDENT = 12
_BRIEF, _FULL = 80, 100_000  # characters of a value


class PrologPresenter(NamedTuple):
    module: Module
    spelling: Spelling
    written: dict[int, tuple[str, ...]]  # the user's variables in each goal clause, by its index

    def counterexample(self, refutation: Refutation) -> Counterexample:
        last = refutation.instances[-1]
        known = {variable.name: (variable, value) for variable, value in self._values(last).items()}
        shown = [known[name] for name in self.written[last.clause] if name in known]
        summary = ", ".join(f"{v.name} = {self._value(v, value, _BRIEF)}" for v, value in shown)
        calls = self.module.clauses[last.clause].calls
        summary = summary or ", ".join(self._atom(call, self._values(last)) for call in calls)
        values = tuple((v.name, self._value(v, value, _FULL)) for v, value in shown)
        return Counterexample(summary or "the body holds", values, self._derivation(refutation))

    def lemma(self, clause: Clause, module: Module) -> str:
        return write_clause(clause, self.spelling)

    def call(self, procedure: Procedure, args: Sequence[Value], result: Value = None) -> str:
        given = dict(zip(procedure.parameters, args))
        formals = sorted((*procedure.parameters, *procedure.results), key=position)
        shown = [self._value(v, given[v], _BRIEF) if v in given else "_" for v in formals]
        return compound(self.spelling.predicate(procedure.name), shown)

    def _derivation(self, refutation: Refutation) -> tuple[str, ...]:
        """The proof tree, cut off at the greatest depth that fits, with each clause's line."""
        steps = [self._values(instance) for instance in refutation.instances]
        clauses = [self.module.clauses[instance.clause] for instance in refutation.instances]
        derives: dict[tuple[str, tuple[Value, ...]], int] = {}
        for step, clause in enumerate(clauses):
            if clause.head:
                derives.setdefault(_ground(clause.head, steps[step]), step)

        def premises(step: int) -> list[int]:
            return [derives[_ground(call, steps[step])] for call in clauses[step].calls]

        def lines(step: int, depth: int, last: int) -> Iterator[str]:
            head, span = clauses[step].head, clauses[step].span
            assert head
            text = "  " * depth + self._atom(head, steps[step])
            text += " :- ..." if depth == last and clauses[step].calls else ""
            yield f"{text}  % line {span.line}" if span else text
            for premise in premises(step) if depth < last else ():
                yield from lines(premise, depth + 1, last)

        level = roots = premises(len(steps) - 1)
        size, depth = len(roots), 0
        while depth < _MAX_INDENT and size <= MAX_STEPS:
            level = [premise for step in level for premise in premises(step)]
            size += len(level)
            depth += size <= MAX_STEPS
        tree = [line for root in roots[:MAX_STEPS] for line in lines(root, 0, depth)]
        return (*tree, "...") if len(roots) > MAX_STEPS else tuple(tree)

    def _values(self, instance: Instance) -> dict[Var, Value]:
        return dict(zip(self.module.clauses[instance.clause].variables, instance.values))

    def _value(self, variable: Var, value: Value, limit: int) -> str:
        return write_value(value, variable.sort, self.module, self.spelling, limit)

    def _atom(self, call: Call, values: dict[Var, Value]) -> str:
        args = [self._value(arg, values[arg], _BRIEF) for arg in call.args]
        return compound(self.spelling.predicate(call.predicate), args)


def _ground(call: Call, values: dict[Var, Value]) -> tuple[str, tuple[Value, ...]]:
    return call.predicate, tuple(values[arg] for arg in call.args)

"""Shows counterexamples and lemmas in SMT-LIB's terms."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

from chcc.frontends.program import Counterexample
from chcc.frontends.smtlib.reader import spell
from chcc.ir.arrays import part_sorts
from chcc.ir.callgraph import components
from chcc.ir.evaluate import Instance, Refutation, Value
from chcc.ir.module import Call, Clause, Module
from chcc.ir.procedures import Procedure
from chcc.ir.sorts import Sort, theory_name
from chcc.ir.strings import STRING, literal_of
from chcc.ir.terms import Term, Var, conjuncts, lit, not_, variables, within
from chcc.notation.smtlib import applied, conjunction, term_text

_SHOWN_STEPS = 40
_SHOWN_PARTS = 2000
_SHOWN_PATTERN = 200


class Provenance(NamedTuple):
    """What a clause does not say about its source."""

    names: tuple[tuple[str, Var], ...] = ()  # the source's variables
    choices: tuple[tuple[Var, Term], ...] = ()  # free choices, each for an unspecified value
    genuine: bool = True  # whether the source has this clause at all

    def variables(self) -> list[Var]:
        return list(variables(*(part for choice in self.choices for part in choice)))


@dataclass(frozen=True)
class SmtlibPresenter:
    module: Module
    provenance: tuple[Provenance, ...]  # of each clause
    spellings: Mapping[Sort, str]

    def call(self, procedure: Procedure, args: Sequence[Value], result: Value = None) -> str:
        shown = (self._value(arg, each.sort) for arg, each in zip(args, procedure.parameters))
        return f"({' '.join([spell(procedure.name), *shown])})" if args else spell(procedure.name)

    def counterexample(self, refutation: Refutation) -> Counterexample | None:
        origins = [self.provenance[instance.clause] for instance in refutation.instances]
        if not all(origin.genuine for origin in origins):
            return None
        # `(hd nil)` has one fixed value, which a model may pick, but the clauses choose it freely.
        # So a derivation refutes the source only if it goes through whatever that value is.
        unspecified = any(origin.choices for origin in origins)
        if unspecified:
            from chcc.trusted.replay import derivable

            if not derivable(self.module, refutation, [o.choices for o in origins]):
                return None
        steps = [self._step(instance) for instance in refutation.instances]
        if len(steps) > _SHOWN_STEPS:
            steps[: -_SHOWN_STEPS + 1] = [f"; {len(steps) - _SHOWN_STEPS + 1} earlier steps"]
        if unspecified:
            steps.append("; some values here are unspecified, and any others fail too")
        last = refutation.instances[-1]
        clause = self.module.clauses[last.clause]
        known = dict(zip(clause.variables, last.values))
        values = tuple(
            (spell(name), self._value(known[variable], variable.sort))
            for name, variable in origins[-1].names
            if variable in known and known[variable] is not None
        )
        calls = [self._atom(call, known) for call in clause.calls]
        summary = ", ".join(f"{name} = {value}" for name, value in values)
        return Counterexample(summary or conjunction(calls), values, tuple(steps))

    def atom(self, call: Call, known: Mapping[Var, Value]) -> str:
        """A ground atom of a derivation."""
        return SmtlibPresenter._atom(self, call, known)

    def _step(self, instance: Instance) -> str:
        clause = self.module.clauses[instance.clause]
        known = dict(zip(clause.variables, instance.values))
        atom = self._atom(clause.head, known) if clause.head else "false"
        return f"{atom}  ; line {clause.span.line}" if clause.span else atom

    def _atom(self, call: Call, known: Mapping[Var, Value]) -> str:
        return applied(spell(call.predicate), [self._value(known[a], a.sort) for a in call.args])

    def lemma(self, clause: Clause, module: Module) -> str:
        text = {variable: spell(variable.name) for variable in clause.variables}
        bound = dict.fromkeys(clause.variables)
        functions = list(self._applications(clause, module))
        terms = [
            (m.subject, self._constructor(m.constructor, m.subject.sort), m.fields)
            for m in clause.matches
        ]
        terms += ((result, symbol, inputs) for result, _, symbol, inputs in functions)
        subjects = Counter(subject for subject, _, _ in terms)
        fields: dict[Var, list[Var]] = {}
        for subject, _, parts in terms:
            fields.setdefault(subject, []).extend(parts)
        rank = {v: n for n, part in enumerate(components(fields)) for v in part}
        body = []
        for subject, name, parts in sorted(terms, key=lambda term: rank[term[0]]):
            pattern = applied(name, [text[v] for v in parts])
            cyclic = any(rank.get(part) == rank[subject] for part in parts)
            if subjects[subject] == 1 and not cyclic and len(pattern) < _SHOWN_PATTERN:
                text[subject] = pattern
                del bound[subject]
            else:
                body.append(f"(= {text[subject]} {pattern})")
        atoms = (call for call in clause.calls if all(call is not each[1] for each in functions))
        body += [applied(spell(c.predicate), [text[a] for a in c.args]) for c in atoms]
        constraints = [part for v in bound for part in conjuncts(within(v, v.sort))]
        constraints += clause.constraints
        if clause.head:
            head = applied(spell(clause.head.predicate), [text[a] for a in clause.head.args])
            for result, _, symbol, inputs in self._applications(
                Clause(None, calls=(clause.head,)), module
            ):
                head = f"(= {applied(symbol, [text[v] for v in inputs])} {text[result]})"
        else:
            head = "false"
            if clause.constraints:
                head = term_text(not_(constraints.pop()), text, self._sort)
        body += [term_text(constraint, text, self._sort) for constraint in constraints]
        formula = f"(=> {conjunction(body)} {head})" if body else head
        binders = " ".join(f"({text[v]} {self._sort(v.sort)})" for v in bound)
        return f"(assert (forall ({binders}) {formula}))" if bound else f"(assert {formula})"

    def _applications(
        self, clause: Clause, module: Module
    ) -> Iterable[tuple[Var, Call, str, tuple[Var, ...]]]:
        """The calls to show as terms, each with its result, its symbol and its inputs."""
        return ()

    def _abstract_value(self, value: Value, sort: Sort) -> str | None:
        """How to show a value of a datatype that stands for a declared sort."""
        return None

    def _sort(self, sort: Sort) -> str:
        if sort.kind == "data":
            return self.spellings.get(sort) or spell(sort.name)
        if sort.kind == "array":
            return applied("Array", [self._sort(part) for part in sort.parts])
        return theory_name(sort)

    def _constructor(self, name: str, sort: Sort) -> str:
        parametric = self.spellings.get(sort, "").startswith("(")
        if parametric and not self.module.datatype[sort].constructor(name).fields:
            return f"(as {spell(name)} {self.spellings[sort]})"
        return spell(name)

    def _value(self, value: Value, sort: Sort) -> str:
        parts: list[str] = []
        pending: list[tuple[Value, Sort | None]] = [(value, sort)]
        while pending and len(parts) < _SHOWN_PARTS:
            item, of = pending.pop()
            if of is None:
                parts.append(item)
            elif item is None:
                parts.append("_")
            elif of == STRING:
                parts.append(literal_of(item[0]))
            elif of.kind == "array":
                parts += ["(store "] * (len(item) // 2 - 1)
                parts.append(f"((as const {self._sort(of)}) ")
                for part, its_sort, end in reversed(
                    [*zip(item[1:], part_sorts(of, item), cycle([")", " "]))]
                ):
                    pending += [(end, None), (part, its_sort)] + [(" ", None)] * (end == " ")
            elif of.kind != "data":
                parts.append(term_text(lit(item), {}))
            elif abstract := self._abstract_value(item, of):
                parts.append(abstract)
            elif len(item) == 1:
                parts.append(self._constructor(item[0], of))
            else:
                parts.append(f"({spell(item[0])}")
                pending.append((")", None))
                fields = self.module.datatype[of].constructor(item[0]).fields
                for part, field in zip(item[:0:-1], fields[::-1]):
                    pending += [(part, field.sort), (" ", None)]
        return "".join(parts) + (" ..." if pending else "")

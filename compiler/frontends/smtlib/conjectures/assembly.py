"""Puts functions, goals and axioms together as a program.

A function that does not terminate has a partial graph, of which too much is true. So a goal
needs the termination of all that it calls, and a model needs that of every function.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from chcc.frontends.conventions import numbered
from chcc.frontends.program import Program
from chcc.frontends.smtlib.conjectures.clauses import Clauses, predicate_of
from chcc.frontends.smtlib.conjectures.presenter import ConjecturePresenter
from chcc.frontends.smtlib.conjectures.quantifiers import Domains, Witness
from chcc.frontends.smtlib.conjectures.theory import Formula, Theory
from chcc.frontends.smtlib.expressions import LITERAL, Expr
from chcc.frontends.smtlib.presenter import Provenance
from chcc.ir.datatypes import needed_by
from chcc.ir.diagnostics import Note
from chcc.ir.module import Axiom, Clause, Goal, Module
from chcc.ir.names import NameSupply
from chcc.ir.unknowns import constrained


class Denials(NamedTuple):
    """The formulas that are claimed, or assumed, never to hold."""

    goals: Sequence[Formula]
    axioms: Sequence[Formula] = ()
    ranges: Sequence[Formula] = ()  # axioms that only concern `Domains`
    witnesses: Sequence[Witness] = ()


class Assembler:
    """It is made while the sorts still have the closures that only unused functions mention."""

    def __init__(self, theory: Theory, roots: Sequence[Expr]) -> None:
        self._theory = theory
        self._roots = roots
        self._clauses = Clauses(theory)
        used = theory.reached(roots)
        unused = [function for function in theory.functions.values() if function not in used]
        self._unused = self._clauses.definitions(unused)

    def program(self, denials: Denials, domains: Domains, all_functions: bool) -> Program:
        """With `all_functions`, some quantifier ranges over more functions than closures give."""
        theory = self._theory
        rules, doubtful, restricted = self._clauses.checked(theory.reached(self._roots))
        module, origins = self._module(rules, denials, doubtful)
        # With no conjecture and nothing unknown, the question is just whether the axioms are true.
        affirms = denials.goals[0].term.op == LITERAL and denials.goals[0].term.value
        if affirms := affirms and module.axioms and not any(constrained(module).values()):
            doubtful += self._unused.doubtful()
            module, origins = self._module(rules, Denials(denials.axioms), doubtful, affirms=True)
        # TIP's definitions are programs, and a counterexample need only run.
        runs = affirms or all(goal.command[0] == "prove" for goal in denials.goals)
        is_extensional = not all_functions and not any(
            theory.is_function_sort(sort) and theory.functions[predicate.name].symbol != "@"
            for predicate in module.unknowns
            for sort in theory.abstract_parts(predicate.sorts[:-1])
        )
        presenter = ConjecturePresenter(
            module,
            tuple(origins),
            {datatype.sort: theory.signature.show(datatype.sort) for datatype in module.datatypes},
            {p.name: theory.functions[p.name].symbol for p in module.predicates},
            tuple(
                p.name
                for p in module.unknowns
                if theory.functions[p.name] in domains.tests.values()
            ),
            has_models=is_extensional and (runs or not (doubtful or restricted)),
            unsolved=tuple(restricted),
            unused=None if runs else self._unused,
        )
        warnings = [
            Note(f"cannot show that `{function.symbol}` terminates", function.form.span())
            for function in map(theory.functions.__getitem__, doubtful)
        ]
        return Program(
            module,
            presenter,
            False,
            tuple(warnings),
            negated=not affirms,
            persists=runs and not affirms,
        )

    def _module(
        self, rules: list[Clause], denials: Denials, doubtful: list[str], affirms: bool = False
    ) -> tuple[Module, list[Provenance]]:
        theory, names = self._theory, NameSupply()
        clauses = dict.fromkeys(rules, Provenance())
        ends = {name: names.fresh(f"{name}.terminates") for name in doubtful}
        labels = [goal.label or ("goal" if affirms else "conjecture") for goal in denials.goals]
        goals = []
        for name, goal in zip(numbered(labels, ".", names), denials.goals):
            called = {function.name for function in theory.reached([goal.term])}
            needs = tuple(ends[each] for each in doubtful if affirms or each in called)
            goals.append(Goal(name, span := goal.command.span(), needs))
            for block in self._clauses.cases(goal.term):
                clauses[block.clause(name, span)] = Provenance(tuple(block.names))
        for function, name in ends.items():
            if any(name in goal.needs for goal in goals):
                goals.append(Goal(name, span := theory.functions[function].form.span()))
                clauses[Clause(None, goal=name, span=span)] = Provenance(genuine=False)
        axioms = self._axioms(denials, names)

        everything = [*clauses, *(axiom.clause for axiom in axioms)]
        atoms = (atom for clause in everything for atom in (clause.head, *clause.calls) if atom)
        used = {atom.predicate for atom in atoms}
        predicates = tuple(predicate_of(f) for f in theory.functions.values() if f.name in used)
        sorts = [variable.sort for clause in everything for variable in clause.variables]
        needed = needed_by(sorts, theory.signature.datatypes)
        datatypes = tuple(d for d in theory.signature.datatypes.values() if d.sort in needed)
        module = Module(datatypes, predicates, tuple(clauses), tuple(goals), axioms=tuple(axioms))
        return module, list(clauses.values())

    def _axioms(self, denials: Denials, names: NameSupply) -> list[Axiom]:
        used = self._theory.reached(self._roots)
        found = [
            Axiom(
                each.label or f"axiom@{each.command.span().line}",
                block.clause(None, each.command.span()),
                definitional=each in denials.ranges,
            )
            for each in (*denials.axioms, *denials.ranges)
            for block in self._clauses.cases(each.term)
        ]
        for function, passes, fails in denials.witnesses:
            if function in used:  # one witness serves one clause
                forms = (self._theory.conjunction([passes, each], function.form) for each in fails)
                for block in next(
                    cases for cases in map(self._clauses.cases, forms) if len(cases) < 2
                ):
                    clause = block.clause(None, function.form.span())
                    found.append(Axiom(function.name, clause, True, function.name))
        distinct = numbered([axiom.name for axiom in found], ".", names)
        return [replace(axiom, name=name) for axiom, name in zip(found, distinct)]

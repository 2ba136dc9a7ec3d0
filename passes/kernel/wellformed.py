"""Sort checks on what a step brings along, since a certificate may hold anything."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from chcc.ir.module import Clause, Interpretation, Module, Predicate
from chcc.ir.sorts import BOOL, INT, Sort
from chcc.ir.terms import CONSTRUCT, OPAQUE, App, Term, Var, subterms
from chcc.ir.verifier import verify_clause, verify_sort, verify_term
from chcc.passes.kernel.steps import AddValue, Deduce, Fold, Inject, Rejected, Rule, Split

Operator = tuple[str | Sort, ...]  # its name, the sorts of its operands, and that of its result


def opaque_operators(terms: Iterable[Term]) -> Iterator[Operator]:
    for term in subterms(*terms):
        if isinstance(term, App) and term.op.startswith(OPAQUE):
            operands = (INT if arg.sort.kind == "int" else arg.sort for arg in term.args)
            yield term.op, *operands, term.sort


class Signature(NamedTuple):
    """Its checks raise `Rejected`, or the verifier's `CompileError`.

    Only the input can vouch for the sorts of an opaque operator. A solver that is given `0.5`
    as an integer does not complain: it finds `V = 0.5` unsatisfiable.
    """

    types: Module  # with the datatypes alone
    operators: frozenset[Operator]

    def check_rule(self, rule: Rule) -> None:
        match rule:
            case Deduce(term) | Split(term):
                self._check_term(term)
            case AddValue(App(op, args) as term) if op.startswith(CONSTRUCT):
                self._check_term(term, extended=all(isinstance(arg, Var) for arg in args))
            case AddValue(term, sort):
                self._check_term(term)
                verify_sort(self.types, sort)
            case Inject(occurrence) | Fold(occurrence):
                for choice in occurrence.choices:
                    self._check_term(choice)
        if isinstance(rule, Deduce) and rule.formula.sort != BOOL:
            raise Rejected("only a formula can be deduced")

    def check_predicate(self, predicate: Predicate) -> None:
        """Above all its sorts have values: a total call may bring one of each into a body."""
        for sort in predicate.sorts:
            verify_sort(self.types, sort)

    def check_clause(self, clause: Clause, predicates: Iterable[Predicate]) -> None:
        verify_clause(Module(self.types.datatypes, tuple(predicates)), clause)
        self._check_operators(clause.constraints)

    def check_interpretation(self, entry: Interpretation, predicate: Predicate) -> None:
        """Any opaque operator may occur: a model is only ever a formula put to the solver."""
        sorts = tuple(parameter.sort for parameter in entry.parameters)
        if predicate.sorts != sorts or entry.formula.sort != BOOL:
            raise Rejected(f"the model's entry for {entry.predicate} has the wrong sorts")
        verify_term(self.types, entry.formula, extended=True)

    def _check_term(self, term: Term, extended: bool = False) -> None:
        verify_term(self.types, term, extended)
        self._check_operators([term])

    def _check_operators(self, terms: Iterable[Term]) -> None:
        if not self.operators.issuperset(opaque_operators(terms)):
            raise Rejected("an opaque operator must occur in the input, with the same sorts")

"""Sort checks on what a step brings along, since a certificate may hold anything."""

from chcc.ir.diagnostics import CompileError
from chcc.ir.module import Clause, Interpretation, Module
from chcc.ir.sorts import BOOL
from chcc.ir.terms import CONSTRUCT, App, Term, Var
from chcc.ir.verifier import verify_clause, verify_term
from chcc.passes.kernel.steps import AddValue, Deduce, Fold, Inject, Rejected, Rule, Split


def check_rule(signature: Module, rule: Rule) -> None:
    match rule:
        case Deduce(formula):
            _check_term(signature, formula)
            if formula.sort != BOOL:
                raise Rejected("only a formula can be deduced")
        case AddValue(term, sort):
            built = isinstance(term, App) and term.op.startswith(CONSTRUCT)
            flat = built and isinstance(term, App) and all(isinstance(a, Var) for a in term.args)
            _check_term(signature, term, extended=flat)
            _check_term(signature, Var("V", sort))
        case Split(subject):
            _check_term(signature, subject)
        case Inject(occurrence) | Fold(occurrence):
            for choice in occurrence.choices:
                _check_term(signature, choice)


def check_interpretation(signature: Module, entry: Interpretation) -> None:
    predicate = signature.predicate.get(entry.predicate)
    sorts = tuple(parameter.sort for parameter in entry.parameters)
    if not predicate or predicate.sorts != sorts or entry.formula.sort != BOOL:
        raise Rejected(f"the model's entry for {entry.predicate} has the wrong sorts")
    _check_term(signature, entry.formula, extended=True)


def check_clause(signature: Module, clause: Clause) -> None:
    try:
        verify_clause(signature, clause)
    except CompileError as error:
        raise Rejected(error.message) from None


def _check_term(signature: Module, term: Term, extended: bool = False) -> None:
    try:
        verify_term(signature, term, extended)
    except CompileError as error:
        raise Rejected(error.message) from None

"""Has Z3 confirm a model on the script's own assertions. No other model is printed."""

from collections.abc import Iterable, Sequence

from chcc.ir.module import Module
from chcc.ir.sorts import BOOL
from chcc.ir.terms import App, Term, Var, and_, construct, implies
from chcc.passes.kernel.smt_sessions import z3_session
from chcc.passes.models import Model
from chcc.passes.models.formulas import Fact, Formulas, called, quantified
from chcc.scripting.model_text import ModelWriter

_MILLISECONDS = 1500  # for one query: Z3 hardly counts its steps while it unfolds functions
_CHECKS = ("(check-sat)", "(check-sat-using default)")  # the second eliminates quantifiers


class ModelChecker:
    """`definitions` are commands that give every symbol its meaning."""

    def __init__(self, definitions: Iterable[str]) -> None:
        self._z3 = z3_session()
        limit = f"(set-option :timeout {_MILLISECONDS})"
        self._loaded = "(error" not in self._z3(limit + "".join(definitions))

    def confirms(self, assertions: Iterable[str]) -> bool:
        return self._loaded and all(map(self._is_valid, assertions))

    def learn(self, module: Module, model: Model, writer: ModelWriter) -> None:
        """Assume those of the facts that hold by structural induction, which Z3 does not do."""
        needed = set(model.needed())
        facts = [
            fact
            for fact in dict.fromkeys(model.facts)
            if fact.subject.sort in module.datatype and needed.intersection(called(fact.formula))
        ]
        formulas, count = Formulas(), -1
        while self._loaded and count != len(facts):
            count = len(facts)
            facts = [
                fact
                for fact in facts
                if self.confirms(map(writer.formula, _induction(module, formulas, fact, facts)))
            ]
        for subject, formula in facts:
            self._z3(f"(assert {writer.formula(_for_all([subject], formula))})")

    def _is_valid(self, formula: str) -> bool:
        for check in _CHECKS:
            reply = self._z3(f"(push 1)(assert (not {formula})){check}(pop 1)").strip()
            if reply != "unknown":
                return reply == "unsat"
        return False


def _induction(module: Module, formulas: Formulas, fact: Fact, facts: Sequence[Fact]) -> list[Term]:
    """For each constructor: the fact holds of it, if all the facts hold of its fields."""
    sort, cases = fact.subject.sort, []
    for name, fields in module.datatype[sort].constructors:
        parts = [Var(f"field {n}", field.sort) for n, field in enumerate(fields)]
        given = [
            formulas.instance(formula, {subject: part})
            for part in parts
            for subject, formula in facts
            if subject.sort == part.sort
        ]
        claim = formulas.instance(fact.formula, {fact.subject: construct(sort, name, parts)})
        cases.append(_for_all(parts, implies(and_(*given), claim)))
    return cases


def _for_all(bound: Sequence[Var], formula: Term) -> Term:
    """One quantifier for all the variables, so that Z3 finds a pattern for it."""
    match formula:
        case App("not", (App("exists", (*inner, body)),)):
            return App("not", (App("exists", (*bound, *inner, body), BOOL),), BOOL)
    return quantified("forall", bound, formula)

"""Answers `get-model` and `get-value`."""

from collections.abc import Iterator

from chcc.backends import smt2
from chcc.backends.smt2_symbols import Symbols
from chcc.frontends.program import Program
from chcc.frontends.smtlib.conjectures.presenter import ConjecturePresenter
from chcc.frontends.smtlib.presenter import SmtlibPresenter
from chcc.frontends.smtlib.reader import read, spell
from chcc.inputs import load
from chcc.ir.module import Module
from chcc.ir.sorts import theory_name
from chcc.ir.terms import FALSE, TRUE
from chcc.passes import models
from chcc.passes.findings import Evidence
from chcc.passes.kernel.smt_sessions import z3_session
from chcc.passes.models import NoModel
from chcc.scripting.model_check import ModelChecker
from chcc.scripting.model_text import ModelWriter, Spelling
from chcc.scripting.outline import Declaration, Outline, written
from chcc.scripting.requests import Answer, Model, Request, Unavailable
from chcc.solvers import horn_solver

# For Spacer to find a plainer model than the proof's. It seldom can if the proof needed recursion.
_SOLVER_SECONDS, _SOLVER_SECONDS_WITH_RECURSION = 5.0, 1.0
_SOLVER_SHARE = 0.4  # of the time that is left, at most
_COMPLETION_MILLISECONDS = 2000


def find_model(answer: Answer, request: Request) -> Model:
    program, evidence = load(answer.source), answer.report.evidence
    assert evidence is not None
    if isinstance(program.presenter, ConjecturePresenter):
        return _completed(answer, Outline(answer.source.text(), answer.source.name))
    problem = _HornProblem(program, answer)
    if not problem.predicates:
        return Model("(\n)", problem.script([]))
    reason = "the induction in the proof gives none that Z3 confirms"
    for candidate in _candidates(program.module, evidence, request.seconds):
        if isinstance(candidate, NoModel):
            reason = str(candidate)
        elif model := problem.confirmed(candidate):
            return model
    raise Unavailable(f"no model is available: {reason}; --certificate writes the proof")


def find_values(answer: Answer, request: Request) -> str:
    assert answer.model
    z3 = z3_session()
    if z3(answer.model.script).strip() != "sat":
        raise Unavailable("Z3 cannot evaluate terms in this model")
    reply = z3(request.detail)
    if reply.startswith("(error"):
        raise Unavailable("one of these terms is ill formed, or has a quantifier")
    return written(read(reply, "reply")[0])


def _candidates(
    module: Module, evidence: Evidence, seconds: float
) -> Iterator[models.Model | NoModel]:
    """The proof's model. If that is not plain, one of Spacer's comes first: more tools read it."""
    found = _translated(module, evidence, exact=False)
    recurs = isinstance(found, NoModel) or bool(found.needed())
    is_plain = isinstance(found, models.Model) and not (recurs or found.is_quantified())
    seconds = min(
        seconds * _SOLVER_SHARE, _SOLVER_SECONDS_WITH_RECURSION if recurs else _SOLVER_SECONDS
    )
    if is_plain:
        yield found
    if (direct := horn_solver("z3")(module, seconds)).status == "sat":
        yield models.Model({entry.predicate: entry for entry in direct.model})
    if not is_plain:
        yield found
    if isinstance(found, models.Model):
        exact = _translated(module, evidence, exact=True)
        if isinstance(exact, models.Model) and len(exact.needed()) > len(found.needed()):
            yield exact


def _translated(module: Module, evidence: Evidence, exact: bool) -> models.Model | NoModel:
    if evidence.deduced or any(proof.given for proof in evidence.proofs):
        return NoModel("the proof follows the procedures of the source")
    try:
        return models.model_of(module, evidence.proofs, exact)
    except NoModel as error:
        return error


class _HornProblem:
    """The script that a model is for. An input in another language stands for its translation."""

    def __init__(self, program: Program, answer: Answer) -> None:
        self._module = module = program.module
        file, presenter = answer.source.name, program.presenter
        self.predicates: list[tuple[Declaration, str | None]]  # each with its name in the module
        if isinstance(presenter, SmtlibPresenter):
            self._outline = Outline(answer.source.text(), file)
            members = {
                (sort, case.name): [
                    spell(each) for each in (case.name, *(f.name for f in case.fields))
                ]
                for sort, cases in module.datatypes
                for case in cases
            }
            self._spelling = Spelling(lambda s: theory_name(s, presenter.spellings), members)
            at = {predicate.span: predicate.name for predicate in module.predicates}
            declared = (
                each
                for each in self._outline.declarations
                if each.sort == "Bool" or each.span in at
            )
            self.predicates = [(each, at.get(each.span)) for each in declared]
        else:
            self._outline, symbols = Outline(smt2.emit(module), file), Symbols(module)
            members = {key: [c, *symbols.selectors[key]] for key, c in symbols.constructors.items()}
            self._spelling = Spelling(symbols.sort, members)
            named = {read(symbol, file)[0]: name for name, symbol in symbols.predicates.items()}
            self.predicates = [
                (each, named.get(each.symbol)) for each in self._outline.declarations
            ]

    def confirmed(self, model: models.Model) -> Model | None:
        writer = ModelWriter(self._module, model, self._spelling, self._outline.symbols)
        needed = model.needed()
        definitions = [self._definition(writer, model, *each) for each in self.predicates]
        helpers = writer.functions(
            [name for name in model.functions if name not in needed] * bool(needed)
        )
        commands = [*writer.functions(needed), *definitions]
        checker = ModelChecker([*self._with_meanings(commands), *helpers])
        checker.learn(self._module, model, writer)
        if not checker.confirms(self._outline.assertions):
            return None
        return Model(
            "\n".join(["(", *(f"  {each}" for each in commands), ")"]), self.script(commands)
        )

    def script(self, definitions: list[str]) -> str:
        return "".join([*self._with_meanings(definitions), "(check-sat)"])

    def _with_meanings(self, definitions: list[str]) -> list[str]:
        outline, defined = self._outline, {each.span for each, _ in self.predicates}
        unused = (each.command for each in outline.declarations if each.span not in defined)
        return [*outline.sorts, *definitions, *unused, *outline.definitions]

    def _definition(
        self, writer: ModelWriter, model: models.Model, declared: Declaration, name: str | None
    ) -> str:
        if meaning := model.meanings.get(name or ""):
            return writer.definition(declared.symbol, meaning.parameters, meaning.formula)
        # The frontend leaves out a predicate only if it is another name for `false`.
        binders = " ".join(f"(x!{n} {sort})" for n, sort in enumerate(declared.domain))
        value = writer.formula(TRUE if name else FALSE)
        return f"(define-fun {declared.symbol} ({binders}) Bool\n    {value})"


def _completed(answer: Answer, outline: Outline) -> Model:
    """For a script that is not Horn clauses: Z3's completion of the counterexample's values."""
    if not outline.declarations:
        return Model("(\n)", "".join([*outline.sorts, *outline.definitions, "(check-sat)"]))
    shown = (goal.counterexample for goal in answer.report.goals if goal.counterexample)
    values = {name: value for each in shown for name, value in each.values if "@" not in value}
    constants = (each.symbol for each in outline.declarations if not each.domain)
    pinned = [f"(= {symbol} {values[symbol]})" for symbol in constants if symbol in values]
    for assertions in ([*pinned, *outline.assertions], outline.assertions)[: 1 + bool(pinned)]:
        script = "".join(
            [
                f"(set-option :timeout {_COMPLETION_MILLISECONDS})",
                *outline.sorts,
                *(each.command for each in outline.declarations),
                *outline.definitions,
                *(f"(assert {each})" for each in assertions),
                "(check-sat)",
            ]
        )
        z3 = z3_session()
        if z3(script).strip() == "sat":
            return Model(z3("(get-model)").strip(), script)
    raise Unavailable("no model is available; `chcc verify` shows the counterexample, if any")

"""Certificates: the evidence for a file's verdicts, checked without search or a Horn solver."""

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.util import find_spec
from typing import Any, get_args

import cattrs
from cattrs.strategies import configure_tagged_union

from chcc.frontends.program import Program, Settings, Skipped
from chcc.inputs import Input, Source, load, name_of
from chcc.ir.diagnostics import CompileError
from chcc.ir.evaluate import Instance, Point, Refutation, ReplayError, Value
from chcc.ir.json_form import dump_document, load_document, make_converter
from chcc.ir.module import Goal
from chcc.passes.findings import Countermodel, Evidence
from chcc.passes.kernel.contracts.kernel import ContractKernel
from chcc.passes.kernel.contracts.loops import Run
from chcc.passes.kernel.contracts.steps import Follow, Move
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.kernel.smt import Backend
from chcc.passes.kernel.steps import Rejected, Rule, Step
from chcc.trusted.conclusions import Conclusions, with_lemmas
from chcc.trusted.replay import assumptions, replay

FORMAT = "chcc-certificate"
VERSIONS = (1, 2)  # the second adds tables, countermodels and proofs about procedures


class CertificateError(Exception):
    """The certificate is refused: it is malformed, or does not show what it claims."""


@dataclass(frozen=True)
class Certified:
    """What an accepted certificate shows. On the `unknown` goals it makes no claim."""

    proved: tuple[str, ...]
    refuted: tuple[str, ...]
    unknown: tuple[str, ...]
    assumptions: tuple[str, ...] = ()  # the axioms and unproved contracts that they rest on
    # The functions under the proved goals that it does not show to end.
    maybe_diverging: tuple[str, ...] = field(default=(), compare=False)
    migrated: bool = False  # whether its steps no longer fit, and its claims were derived again
    skipped: tuple[Skipped, ...] = ()  # the functions that could not be read
    files: tuple[str, ...] = ()  # the other files that give the input its meaning


@dataclass(frozen=True)
class Derivation:
    """Kernel steps that start from the lowered input and leave `goals` proved."""

    goals: tuple[str, ...]
    steps: tuple[Step, ...]
    given: tuple[str, ...] = ()  # goals that the deduction proves, whose clauses are axioms here


@dataclass(frozen=True)
class Setup:
    """How a Scala file was read. Paths lead from its folder to the other files that it needed."""

    project: tuple[str, ...] = ()
    source_path: tuple[str, ...] = ()
    strict_arithmetic: bool = False

    @staticmethod
    def of(settings: Settings, file: str) -> "Setup":
        folder = os.path.dirname(os.path.abspath(file))
        project, source_path = (
            tuple(os.path.relpath(each.name, folder) for each in texts) for texts in settings[:2]
        )
        return Setup(project, source_path, settings.strict_arithmetic)

    def complete(self, source: Input) -> Input:
        """The input, read in this way where it does not say how."""
        if isinstance(source, str | os.PathLike):
            source = Source(name_of(source))
        if not isinstance(source, Source):
            return source
        folder = os.path.dirname(source.name)
        project, source_path = (
            tuple(Source(os.path.normpath(os.path.join(folder, path))) for path in paths)
            for paths in (self.project, self.source_path)
        )
        return replace(
            source,
            project=source.project or project,
            source_path=source.source_path or source_path,
            strict_arithmetic=source.strict_arithmetic or self.strict_arithmetic,
        )


@dataclass(frozen=True)
class Certificate:
    """It names each goal of its input once, so that none can go missing unnoticed."""

    proofs: tuple[Derivation, ...]
    refutations: tuple[Refutation, ...]
    unknown: tuple[str, ...]
    countermodels: tuple[Countermodel, ...] = ()
    deduction: tuple[Follow, ...] = ()  # steps about the input's procedures
    deduced: tuple[str, ...] = ()  # the goals that follow from those, and from the `proofs`
    loops: tuple[Run, ...] = ()
    total: bool = False  # whether termination is among the goals
    setup: Setup = Setup()


def print_certificate(conclusions: Conclusions, evidence: Evidence, setup: Setup = Setup()) -> str:
    proofs = tuple(Derivation(proof.goals, proof.steps, proof.given) for proof in evidence.proofs)
    refutations = tuple(model.refutation for model in evidence.countermodels if not model.steps)
    models = tuple(model for model in evidence.countermodels if model.steps)
    settled = {goal for proof in proofs for goal in proof.goals} | set(evidence.deduced)
    settled |= {model.refutation.goal for model in evidence.countermodels}
    settled.update(_looping(conclusions, evidence.loops))
    unknown = tuple(goal.name for goal in conclusions.goals if goal.name not in settled)
    total = bool(conclusions.termination)
    certificate = Certificate(
        proofs,
        refutations,
        unknown,
        models,
        evidence.deduction,
        evidence.deduced,
        evidence.loops,
        total,
        setup,
    )
    newer = evidence.deduction or conclusions.has_checks or total
    version = VERSIONS[-1] if newer else conclusions.module.format_version
    return dump_document(FORMAT, version, converter().unstructure(certificate))


def parse_certificate(text: str) -> Certificate:
    try:
        return load_document(
            text, "", FORMAT, VERSIONS, lambda body: converter().structure(body, Certificate)
        )
    except CompileError as error:
        raise CertificateError(error.message) from None


def check(certificate: str | None, source: Input, smt: Backend = "z3") -> Certified:
    """Lower `source` again and replay the certificate's text on it, or raise `CertificateError`."""
    if certificate is None:
        raise CertificateError("there is no certificate: ask for one with `Options.certificate`")
    if smt not in get_args(Backend):
        raise CompileError("usage", f"unknown SMT solver `{smt}`: there are `z3` and `cvc5`")
    if find_spec(smt) is None:
        raise CompileError("usage", f"checking with {smt} needs chcc's `{smt}` extra")
    claims = parse_certificate(certificate)
    program = load(claims.setup.complete(source))
    conclusions = Conclusions(program, claims.total)
    derived = tuple(goal for proof in claims.proofs for goal in proof.goals)
    proved = derived + claims.deduced
    models = [*(Countermodel(each, ()) for each in claims.refutations), *claims.countermodels]
    refuted = (*(model.refutation.goal for model in models), *_looping(conclusions, claims.loops))
    _check_goals(conclusions.goals, [*proved, *refuted, *claims.unknown])
    if claims.unknown and not proved and not refuted:
        raise CertificateError("it settles no goal")
    assumed = [name for model in models for name in _check_refutation(program, model, smt)]
    _check_deduction(conclusions, claims.deduction, smt)
    assumed += [name for proof in claims.proofs for name in _check_proof(conclusions, proof, smt)]
    conclusions.grant(derived)
    for goal in claims.deduced:
        if not conclusions.holds(goal):
            raise CertificateError(f"the steps for {goal} leave it open")
    own = {goal.name: None for goal in conclusions.own_goals}
    shown = {goal for goal in proved if all(map(conclusions.ends, conclusions.must_end(goal)))}
    proved = tuple(goal for goal in own if goal in shown)
    assumed += [name for goal in proved for name in conclusions.assumptions(goal)]
    return Certified(
        proved,
        refuted,
        tuple(goal for goal in own if goal not in shown and goal not in refuted),
        tuple(dict.fromkeys(assumed)),
        tuple(dict.fromkeys(name for goal in proved for name in conclusions.maybe_diverging(goal))),
        skipped=program.skipped,
        files=tuple(program.settings.files),
    )


def _looping(conclusions: Conclusions, loops: Iterable[Run]) -> list[str]:
    """The goals of termination that the runs refute."""
    functions: set[str] = set()
    for run in loops:
        if not (found := conclusions.looping(run)):
            raise CertificateError(f"a run of {run.procedure} is not found to loop")
        functions.update(found)
    return [goal for goal, function in conclusions.termination.items() if function in functions]


def _check_deduction(conclusions: Conclusions, steps: Iterable[Follow], smt: Backend) -> None:
    kernel = ContractKernel(conclusions.code, smt)
    for number, step in enumerate(steps, 1):
        try:
            kernel.apply(step)
        except Rejected as error:
            raise CertificateError(f"in the deduction, step {number} fails: {error}") from None
    conclusions.adopt(kernel.claims)


def _check_goals(goals: Iterable[Goal], named: list[str]) -> None:
    surplus = Counter(named)
    surplus.subtract(goal.name for goal in goals)
    for goal, count in surplus.items():
        if count < 0:
            raise CertificateError(f"it does not mention the goal {goal}")
        if count > 0:
            raise CertificateError(f"it names the goal {goal} more often than the input has it")


def _check_refutation(program: Program, model: Countermodel, smt: Backend) -> tuple[str, ...]:
    """Returns the axioms that it assumes."""
    refutation = model.refutation
    try:
        replay(program.module, refutation, smt, model.steps)
    except ReplayError as error:
        raise CertificateError(f"in the refutation of {refutation.goal}, {error}") from None
    if program.presenter.counterexample(refutation) is None:
        raise CertificateError(f"the source does not confirm the refutation of {refutation.goal}")
    return assumptions(program.module, refutation)


def _check_proof(conclusions: Conclusions, proof: Derivation, smt: Backend) -> list[str]:
    """Returns the axioms that it assumes."""
    if unproved := set(proof.given).difference(conclusions.lemmas):
        raise CertificateError(f"a proof takes {min(unproved)} as given, which is no lemma")
    kernel = Kernel(with_lemmas(conclusions.module, proof.given), smt)
    for number, step in enumerate(proof.steps, 1):
        try:
            kernel.apply(step)
        except Rejected as error:
            place = f"step {number} ({type(step).__name__})"
            goals = ", ".join(proof.goals)
            raise CertificateError(f"in the proof of {goals}, {place} fails: {error}") from None
    for goal in proof.goals:
        if not kernel.proved(goal):
            raise CertificateError(f"the steps for {goal} leave it open")
    return [name for goal in proof.goals for name in kernel.assumptions(goal)]


@cache
def converter() -> cattrs.Converter:
    """Between JSON and the evidence's parts."""
    converter = make_converter()
    converter.register_unstructure_hook(Instance, Instance._asdict)
    converter.register_structure_hook(Instance, _read_instance)
    converter.register_unstructure_hook(Point, Point._asdict)
    converter.register_structure_hook(Point, _read_point)
    converter.register_unstructure_hook(Run, vars)
    converter.register_structure_hook(Run, _read_run)
    configure_tagged_union(Move, converter, tag_name="move")
    configure_tagged_union(Rule, converter, tag_name="rule")
    configure_tagged_union(Step, converter, tag_name="step")
    return converter


def _read_instance(data: Any, _: type) -> Instance:
    match data:
        case {"clause": int(clause), "values": list(values)}:
            return Instance(clause, _read_value(values))
    raise ValueError("expected an instance of a clause")


def _read_point(data: Any, _: type) -> Point:
    match data:
        case {"inputs": list(inputs), "results": list(results)}:
            return Point(_read_value(inputs), _read_value(results))
    raise ValueError("expected a point of a table")


def _read_run(data: Any, _: type) -> Run:
    match data:
        case {"procedure": str(procedure), "args": list(args)}:
            return Run(procedure, _read_value(args))
    raise ValueError("expected a call of a procedure")


def _read_value(data: Any) -> Value:
    """Replaying checks that it has its variable's sort."""
    return tuple([_read_value(part) for part in data]) if isinstance(data, list) else data

"""Certificates: the evidence for a file's verdicts, checked without search or a Horn solver."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from typing import Any, get_args

import cattrs
from cattrs.strategies import configure_tagged_union

from chcc.frontends.program import Program
from chcc.inputs import Input, load
from chcc.ir.diagnostics import CompileError
from chcc.ir.evaluate import Instance, Point, Refutation, ReplayError, Value
from chcc.ir.json_form import dump_document, load_document, make_converter
from chcc.ir.module import Module
from chcc.passes.findings import Countermodel, Proof
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.kernel.smt import Backend
from chcc.passes.kernel.steps import Rejected, Rule, Step
from chcc.trusted.replay import assumptions, replay

FORMAT = "chcc-certificate"
VERSIONS = (1, 2)  # the second adds tables and countermodels


class CertificateError(Exception):
    """The certificate is refused: it is malformed, or does not show what it claims."""


@dataclass(frozen=True)
class Certified:
    """What an accepted certificate shows. On the `unknown` goals it makes no claim."""

    proved: tuple[str, ...]
    refuted: tuple[str, ...]
    unknown: tuple[str, ...]
    assumptions: tuple[str, ...] = ()  # the axioms that the verdicts rest on


@dataclass(frozen=True)
class Derivation:
    """Kernel steps that start from the lowered input and leave `goals` proved."""

    goals: tuple[str, ...]
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Certificate:
    """It names each goal of its input once, so that none can go missing unnoticed."""

    proofs: tuple[Derivation, ...]
    refutations: tuple[Refutation, ...]
    unknown: tuple[str, ...]
    countermodels: tuple[Countermodel, ...] = ()


def print_certificate(module: Module, evidence: Iterable[Proof | Refutation | Countermodel]) -> str:
    findings = list(evidence)
    proofs = tuple(Derivation(f.goals, f.steps) for f in findings if isinstance(f, Proof))
    refutations = tuple(f for f in findings if isinstance(f, Refutation))
    models = tuple(f for f in findings if isinstance(f, Countermodel))
    settled = {goal for p in proofs for goal in p.goals} | {r.goal for r in refutations}
    settled |= {model.refutation.goal for model in models}
    unknown = tuple(goal.name for goal in module.goals if goal.name not in settled)
    body = _converter().unstructure(Certificate(proofs, refutations, unknown, models))
    return dump_document(FORMAT, module.format_version, body)


def parse_certificate(text: str) -> Certificate:
    try:
        return load_document(
            text, "", FORMAT, VERSIONS, lambda body: _converter().structure(body, Certificate)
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
    program, claims = load(source), parse_certificate(certificate)
    proved = tuple(goal for proof in claims.proofs for goal in proof.goals)
    models = [*(Countermodel(each, ()) for each in claims.refutations), *claims.countermodels]
    refuted = tuple(model.refutation.goal for model in models)
    _check_goals(program.module, [*proved, *refuted, *claims.unknown])
    if claims.unknown and not proved and not refuted:
        raise CertificateError("it settles no goal")
    assumed = [name for model in models for name in _check_refutation(program, model, smt)]
    assumed += [
        name for proof in claims.proofs for name in _check_proof(program.module, proof, smt)
    ]
    return Certified(proved, refuted, claims.unknown, tuple(dict.fromkeys(assumed)))


def _check_goals(module: Module, named: list[str]) -> None:
    surplus = Counter(named)
    surplus.subtract(goal.name for goal in module.goals)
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


def _check_proof(module: Module, proof: Derivation, smt: Backend) -> list[str]:
    """Returns the axioms that it assumes."""
    kernel = Kernel(module, smt)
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
def _converter() -> cattrs.Converter:
    converter = make_converter()
    converter.register_unstructure_hook(Instance, Instance._asdict)
    converter.register_structure_hook(Instance, _read_instance)
    converter.register_unstructure_hook(Point, Point._asdict)
    converter.register_structure_hook(Point, _read_point)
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


def _read_value(data: Any) -> Value:
    """Replaying checks that it has its variable's sort."""
    return tuple([_read_value(part) for part in data]) if isinstance(data, list) else data

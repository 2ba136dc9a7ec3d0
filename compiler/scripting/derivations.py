"""Writes a refutation as a numbered graph of ground atoms."""

from typing import Any, NamedTuple

from chcc.frontends.smtlib.presenter import SmtlibPresenter
from chcc.frontends.smtlib.reader import read
from chcc.inputs import load
from chcc.ir.diagnostics import CompileError, Span
from chcc.ir.evaluate import Refutation, Value
from chcc.scripting.requests import Answer, Request, Unavailable


class _Step(NamedTuple):
    atom: str
    premises: list[int]  # earlier steps
    span: Span | None


def write_derivation(answer: Answer, request: Request) -> str:
    """`proof` is an S-expression. `prolog` and `smt2` are Eldarica's `-cex` and `-scex`."""
    evidence, notation = answer.report.evidence, request.detail
    if answer.report.negated or not (evidence and evidence.countermodels):
        raise Unavailable("this proof is no ground derivation; --certificate writes it")
    program = load(answer.source)
    presenter = program.presenter
    if not isinstance(presenter, SmtlibPresenter):
        presenter = SmtlibPresenter(program.module, (), {})
    steps = _steps(presenter, evidence.countermodels[0].refutation)
    if notation == "proof":
        return "\n".join(["(proof", *(_as_step(n, step) for n, step in enumerate(steps)), ")"])
    last, lines = len(steps) - 1, [""]
    for number, (atom, premises, _) in enumerate(reversed(steps)):
        if notation == "prolog":
            atom = _applicative(atom) if number else "FALSE"
        arrow = f" -> {', '.join(str(last - n) for n in premises)}" if premises else ""
        lines.append(f"{number}: {atom}{arrow}")
    return "\n".join(lines)


def _steps(presenter: SmtlibPresenter, refutation: Refutation) -> list[_Step]:
    steps: list[_Step] = []
    derived: dict[tuple[str, tuple[Value, ...]], int] = {}
    for number, instance in enumerate(refutation.instances):
        clause = presenter.module.clauses[instance.clause]
        known = dict(zip(clause.variables, instance.values))
        calls = ((c.predicate, tuple(known[arg] for arg in c.args)) for c in clause.calls)
        # A call of an unknown function has no step.
        premises = [derived[call] for call in calls if call in derived]
        atom = "false"
        if head := clause.head:
            atom = presenter.atom(head, known)
            derived.setdefault((head.predicate, tuple(known[arg] for arg in head.args)), number)
        steps.append(_Step(atom, premises, clause.span))
    return steps


def _as_step(number: int, step: _Step) -> str:
    premises = f" :premises ({' '.join(f's{n}' for n in step.premises)})" if step.premises else ""
    line = f" :line {step.span.line}" if step.span else ""
    return f"  (step s{number} {step.atom}{premises}{line})"


def _applicative(atom: str) -> str:
    """`(p (- 1) nil)` as `p(-1, nil)`."""

    def written(tree: Any) -> str:
        match tree:
            case ["-", str(number)]:
                return f"-{number}"
            case ["as", constant, _]:
                return written(constant)
            case [head, *args]:
                return f"{written(head)}({', '.join(map(written, args))})"
        return str(tree)

    try:
        return written(read(atom, "")[0])
    except CompileError:  # a huge value is cut short
        return atom

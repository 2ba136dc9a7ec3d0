"""Z3's Horn solver, Spacer, in this process. It can overrun its time: run it in a child."""

from collections.abc import Mapping
from typing import Any

import z3

from chcc.backends import smt2
from chcc.backends import z3 as z3_format
from chcc.backends.smt2_symbols import Symbols
from chcc.ir.diagnostics import CompileError
from chcc.ir.module import Module
from chcc.passes.findings import BOUNDED, HornAnswer
from chcc.passes.kernel.smt import SmtError
from chcc.passes.outlines import Inference
from chcc.solvers.derivations import rebuild
from chcc.solvers.replies import ReplyReader

# Inlining and slicing can leave a model that violates a clause of the input.
_FAITHFUL = {"xform.inline_eager": False, "xform.inline_linear": False, "xform.slice": False}
VARIANTS: tuple[Mapping[str, bool | int | str], ...] = (
    _FAITHFUL,  # the most reliable
    {**_FAITHFUL, "spacer.global": True},
    {},  # Z3's defaults, with all their inlining
    {**_FAITHFUL, "spacer.order_children": 1},  # the calls of a body from the other end
    {**_FAITHFUL, "spacer.q3.use_qgen": True, "spacer.ground_pobs": False, "spacer.mbqi": False},
    {**_FAITHFUL, "engine": "bmc"},
)


def solve(module: Module, seconds: float, variant: int = 0) -> HornAnswer:
    symbols = Symbols(module, anonymous=True)
    has_proof = variant != BOUNDED  # that engine gives up when it is asked for one
    solver = z3.SolverFor("HORN", ctx=z3.Context(proof=has_proof))
    solver.set("timeout", int(min(max(seconds * 1000, 1), 2**31)))
    for option, value in {"engine": "spacer", **VARIANTS[variant % len(VARIANTS)]}.items():
        solver.set(f"fp.{option}", value)
    reader = ReplyReader(module, symbols)
    try:
        solver.from_string("\n".join(smt2.commands(module, symbols)))
        status = solver.check()
        if status == z3.sat:
            return HornAnswer("sat", reader.model(solver.model().sexpr()))
        if status == z3.unsat and not has_proof:
            return HornAnswer("unsat")
        if status == z3.unsat:
            proof = _inferences(solver.proof(), reader)
            return HornAnswer("unsat", refutation=rebuild(module, proof))
    except (z3.Z3Exception, CompileError, SmtError):
        pass
    return HornAnswer("unknown")


def _inferences(proof: Any, reader: ReplyReader) -> list[Inference]:
    """A proof node's children are the proofs of its premises, and then its conclusion."""
    steps: list[Inference] = []
    position: dict[int, int] = {}
    pending = [proof]
    while pending:
        node = pending[-1]
        *premises, conclusion = node.children()
        if waiting := [premise for premise in premises if premise.get_id() not in position]:
            pending += waiting
        elif pending.pop().get_id() not in position:
            is_step = node.decl().name() == "hyper-res"
            atom = reader.atom(conclusion.sexpr()) if is_step else None
            position[node.get_id()] = len(steps)
            steps.append(Inference(atom, tuple(position[p.get_id()] for p in premises)))
    return [*steps, Inference(None, (len(steps) - 1,))]


def fixedpoint(module: Module, context: Any = None) -> tuple[Any, Any]:
    """A `z3.Fixedpoint` that holds the module's clauses, and the query that a goal fails.

    `engine.query(failure)` is `z3.unsat` if every goal holds.
    """
    engine = z3.Fixedpoint(ctx=context)
    engine.set(engine="spacer")
    [failure] = engine.parse_string("\n".join(z3_format.commands(module, Symbols(module))))
    return engine, failure

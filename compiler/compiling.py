"""Compiling: from an input, through a pipeline, to a backend's text."""

import pkgutil
import re
from collections import ChainMap
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from chcc.formats import BACKENDS
from chcc.frontends.program import Skipped
from chcc.inputs import Input, load, select_goals
from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.diagnostics import CompileError, Note
from chcc.ir.module import Module
from chcc.ir.records import record
from chcc.passes.analysis.cone import data_sorts
from chcc.passes.analysis.independence import independent_parts, modules_of
from chcc.passes.instrumentation import Observer
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.kernel.steps import Prune
from chcc.passes.manager import Pass, Pipeline, parse_pipeline, run_pipeline
from chcc.passes.pipelines import PASSES, PIPELINES
from chcc.passes.tactics.certification import recertify
from chcc.passes.workspace import Workspace


@record
class Compilation:
    """If `module` is satisfiable, the input's goals hold."""

    module: Module
    pipeline: str
    exact: bool  # whether the converse holds too
    resumed: bool  # whether the input was a dump, whose statements were taken on trust
    goals: tuple[str, ...] = ()  # the goals that were singled out, if any
    warnings: tuple[Note, ...] = ()
    datatypes_left: str | None = None  # in words, if passes ran and did not remove them all

    def header(self) -> tuple[str, ...]:
        """What an answer on the output says about the input."""
        claim = f"these goals hold: {', '.join(self.goals)}" if self.goals else "all its goals hold"
        lines = [
            f"Compiled by chcc with the pipeline {self.pipeline or 'none'}.",
            f"sat carries back to the input: if these clauses are satisfiable, {claim}.",
            "unsat carries back too: if they are not, a goal is false."
            if self.exact
            else "unsat does not carry back: these clauses over-approximate the input.",
        ]
        if self.datatypes_left:
            lines.append(f"Note that {self.datatypes_left}.")
        if self.resumed:
            lines.append("Resumed from a dump: the above rests on its statements, unchecked.")
        return tuple(lines)

    def emit(self, backend: str = "smt2") -> str:
        """The module as `smt2`, `z3`, `prolog`, `ir` or `json`."""
        if backend not in BACKENDS:
            known = ", ".join(BACKENDS)
            raise CompileError("usage", f"there is no backend `{backend}` (there are: {known})")
        text: str = pkgutil.resolve_name(BACKENDS[backend])(self.module, self.header())
        return text


class _Result(NamedTuple):
    module: Module
    exact: bool


def compile(
    source: Input,
    pipeline: str = "list-elim",
    *,
    goals: Sequence[str] = (),
    passes: Iterable[Pass] = (),
    observers: Sequence[Observer] = (),
    jobs: int = 1,
) -> Compilation:
    """Run a pipeline, such as `totality,repeat(unfold,fold)`, which may name your own `passes`.

    `list-elim` compiles the independent parts of a large input on `jobs` cores. With more than
    one, observers do not see those parts. Bad input raises `CompileError`, and a pass that crashes `PassFailure`.
    """
    table = pass_table(passes)
    plan = parse_pipeline(pipeline, table, PIPELINES)
    program = load(source)
    module, exact = program.module, program.exact
    wanted, skipped = select_goals(module.goals, program.skipped, goals)
    warnings = (*program.warnings, *map(_left_out, skipped))
    resumed = bool(module.statements and (plan or goals))
    if plan or goals:
        divisible = plan == PIPELINES["list-elim"] and not goals and not resumed
        in_parts = _in_parts(module, observers, jobs) if divisible else None
        module, lossless = in_parts or _run(module, plan, table, wanted, observers)
        exact = exact and lossless
    exact = exact and not module.unknowns and not module.axioms  # Horn clauses cannot state them
    chosen, left = wanted if goals else (), _datatypes_left(module) if plan else None
    return Compilation(module, pipeline, exact, resumed, chosen, warnings, left)


def _run(
    module: Module,
    plan: Pipeline,
    table: Mapping[str, Pass],
    wanted: tuple[str, ...],
    observers: Sequence[Observer],
) -> _Result:
    # A pass then sees just what the dump before it shows, so that a replay agrees with it.
    workspace = Workspace(module, wanted, bool(module.statements), partial(Kernel, forgetful=True))
    recertify(workspace, module)
    module = run_pipeline(workspace, plan, table, observers)
    if len(reachable({g.name: g.needs for g in module.goals}, wanted)) < len(module.goals):
        workspace.apply(Prune(wanted))
    return _Result(workspace.module(), workspace.exact)


def _in_parts(module: Module, observers: Sequence[Observer], jobs: int) -> _Result | None:
    """Run `list-elim` on each independent part by itself, if there are several."""
    if len(parts := independent_parts(module)) == 1:
        return None
    from chcc.linking import link
    from chcc.proving.pool import map_in_processes

    modules = list(modules_of(module, parts))
    if jobs > 1:
        results = map_in_processes(_run_part, modules, jobs)
    else:
        results = [
            _run_part(part, [observer.part(number) for observer in observers])
            for number, part in enumerate(modules, 1)
        ]
    linked = link([result.module for result in results], parts)
    return _Result(linked, all(result.exact for result in results)) if linked else None


def _run_part(part: Module, observers: Sequence[Observer] = ()) -> _Result:
    return _run(part, PIPELINES["list-elim"], PASSES, tuple(g.name for g in part.goals), observers)


def _left_out(function: Skipped) -> Note:
    """A warning. A function with obligations is an error: `sat` would vouch for those too."""
    if function.obligations:
        advice = Note(f"`chcc verify` skips `{function.name}`; to compile the rest, use --goal")
        raise CompileError("unsupported", function.message, function.span, (advice,))
    return Note(f"`{function.name}` is left out: {function.message}", function.span)


def _datatypes_left(module: Module) -> str | None:
    """Which datatypes the output has, if any, and what would remove them."""
    if not (sorts := data_sorts(module.clauses)):
        return None
    program = module.clauses_of
    goals = [clause for clause in module.clauses if not clause.head]
    used = reachable(call_graph(program), (call.predicate for c in goals for call in c.calls))
    if data_sorts([*goals, *(rule for name in used for rule in program[name])]):
        remedy = "`repeat(unfold,fold,dead-clauses)` removes them"
    else:
        remedy = "no goal uses them, so `dead-clauses` removes them"
    return f"datatypes remain ({', '.join(sort.name for sort in sorts)}): {remedy}"


def pass_table(own: Iterable[Pass]) -> Mapping[str, Pass]:
    """The built-in passes and one's own, by name."""
    table = ChainMap[str, Pass]({}, PASSES)  # type: ignore[arg-type]  # it writes to the first
    for pass_ in own:
        if not re.fullmatch(r"[^(),\s]+", pass_.name):
            message = f"`{pass_.name}` cannot name a pass in a pipeline: use words and hyphens"
            raise CompileError("usage", message)
        if table.setdefault(pass_.name, pass_) != pass_ or pass_.name in PIPELINES:
            raise CompileError("usage", f"the name `{pass_.name}` is taken by another pass")
    return table

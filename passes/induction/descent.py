"""Proves by induction that a recursion passes ever smaller data, where no bound on results does.

Selection sort deletes the minimum of a list. That shortens it only as the minimum is an element.
"""

from dataclasses import replace

from chcc.ir.builder import BlockBuilder
from chcc.ir.module import Clause, Goal, Module, Predicate
from chcc.ir.terms import le
from chcc.passes.induction.program.helpers import size_function
from chcc.passes.induction.prover import Prover
from chcc.passes.pipelines import run_passes
from chcc.passes.tactics.goals import open_statements
from chcc.passes.workspace import Workspace

_GOAL = "smaller"
_BUDGET = 15_000  # steps for one recursive call


def shrinks(module: Module, name: str) -> bool:
    """Whether some input of a function is smaller in each call of itself, whatever those return.

    No other function of the module may call this one.
    """
    function = module.predicate[name]
    sorts = ((position, function.sorts[position]) for position in function.inputs or ())
    return any(sort.kind == "data" and _holds(_descent(module, name, p)) for p, sort in sorts)


def _descent(module: Module, name: str, position: int) -> Module:
    """The function gives way to a size, which may therefore have its name."""
    size, rules = size_function(name, module.datatype[module.predicate[name].sorts[position]])
    others = [c for c in module.clauses if c.head and c.head.predicate != name]
    goals = [goal for clause in module.clauses_of[name] for goal in _goals(clause, size, position)]
    predicates = tuple(size if each.name == name else each for each in module.predicates)
    clauses = (*others, *rules, *goals)
    return replace(module, predicates=predicates, clauses=clauses, goals=(Goal(_GOAL),))


def _goals(clause: Clause, size: Predicate, position: int) -> list[Clause]:
    assert clause.head
    goals = []
    for call in (call for call in clause.calls if call.predicate == size.name):
        block = BlockBuilder(clause.variables)
        block.matches += clause.matches
        block.calls += (other for other in clause.calls if other.predicate != size.name)
        block.constraints += clause.constraints
        before, after = (block.variable("N", size.sorts[1]) for _ in range(2))
        block.call(size, [clause.head.args[position], before])
        block.call(size, [call.args[position], after])
        block.require(le(before, after))
        goals.append(block.goal(_GOAL))
    return goals


def _holds(module: Module) -> bool:
    workspace = Workspace(module)
    if not all(map(workspace.seems_true, open_statements(workspace, [_GOAL]))):
        return False
    run_passes(workspace, "recover,totality")
    prover = Prover(workspace)
    statements = open_statements(workspace, [_GOAL])
    return all(prover.prove(s, _BUDGET) for s in statements) and workspace.kernel.proved(_GOAL)

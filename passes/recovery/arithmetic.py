"""Guesses closed forms for recursive predicates on numbers, from their atoms on a small grid.

    minus(0, _, 0).  minus(X, 0, X).
    minus(X+1, Y+1, Z) :- minus(X, Y, Z).   ==>   minus(X, Y, Z) :- Z = ite(X =< Y, 0, X - Y).

A function becomes `domain, result = term`, so that its callers stay functional and total.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from chcc.ir.evaluate import Value
from chcc.ir.module import Interpretation, Mode, Module
from chcc.ir.sorts import BOOL, INT, Sort
from chcc.ir.terms import App, Lit, Term, Var, and_, conjuncts, not_, or_, substitute, subterms
from chcc.passes.kernel.models import check_model
from chcc.passes.kernel.smt import Smt
from chcc.passes.kernel.steps import Rejected
from chcc.passes.recovery.forms import ClosedFormRewriter, Guess, formula_over, parameters_of

_SIDES = {1: 10, 2: 6, 3: 4, 4: 3}  # the naturals tried, by the number of integer inputs
_MOST_INPUTS = max(_SIDES)
_MOST_OUTPUTS = 2
_MOST_THRESHOLDS = 2  # large constants of the clauses, around which the grid has points too
_LARGEST_THRESHOLD = 200  # a recursion must be able to count down from it
_AROUND = range(-1, 4)  # the points beside a threshold
_FUEL = 700  # more than the runner's depth, so that one endless clause does not hide the others
_MOST_STEPS = 12_000  # on one grid: a predicate that mostly diverges is not in its mode


def guess_arithmetic(
    rewriter: ClosedFormRewriter, group: list[str], nonlinear: bool
) -> Guess | None:
    """The simplest fit in any likely mode. If `nonlinear`, it may multiply variables."""
    module = rewriter.module(group)
    sorts = {variable.sort for clause in module.clauses for variable in clause.variables}
    if not all(sort.kind in ("int", "bool") for sort in sorts) or not _is_tame(module):
        return None
    candidates = [tuple(rewriter.modes[name] for name in group)]
    for inputs in (slice(1, None), slice(-1), slice(None)):  # result first, last, or none
        candidates.append(tuple(tuple(range(len(p.sorts)))[inputs] for p in module.predicates))
    fits = []
    for modes in dict.fromkeys(candidates):
        if forms := _fit_group(rewriter, module, dict(zip(group, modes)), nonlinear):
            fits.append(forms)
            if all(len(conjuncts(form.formula)) <= 1 for form in forms):
                break  # with no condition on the domain, no other mode does better
    simplest = min(fits, key=lambda fit: len([*subterms(*(f.formula for f in fit))]), default=None)
    if simplest and _is_fixpoint(module, simplest, rewriter.workspace.smt):
        return Guess(simplest)
    return None


def _fit_group(
    rewriter: ClosedFormRewriter, module: Module, modes: Mapping[str, Mode], nonlinear: bool
) -> tuple[Interpretation, ...] | None:
    from chcc.passes.recovery.grid import Grid
    from chcc.passes.sampling.runner import Runner

    runner, forms = Runner(module, modes, _FUEL), []
    for name, mode in modes.items():
        parameters = parameters_of(rewriter.workspace, name)
        inputs = [parameters[position] for position in mode]
        outputs = [parameter for parameter in parameters if parameter not in inputs]
        if len(inputs) > _MOST_INPUTS or len(outputs) > _MOST_OUTPUTS:
            return None
        points, thresholds = grid_points(module, inputs)
        answers = []
        for point in points:
            rows = runner.answers(name, point, 2)
            if len(rows) > 1 or runner.steps > _MOST_STEPS:
                return None
            answers.append(rows[0] if rows else None)
        grid = Grid(inputs, points, thresholds, nonlinear)
        if not points or (graph := grid.graph(outputs, answers)) is None:
            return None
        forms.append(Interpretation(name, parameters, graph))
    return tuple(forms)


def grid_points(module: Module, inputs: Sequence[Var]) -> tuple[list[tuple[Value, ...]], list[int]]:
    """The grid, and its thresholds. It is empty if an input's bounds exclude all small numbers."""
    numbers = sum(variable.sort != BOOL for variable in inputs)
    side = _SIDES.get(numbers, 0)
    thresholds = _thresholds(module, side) if numbers <= 2 else []
    return list(product(*(_axis(v.sort, side, thresholds) for v in inputs))), thresholds


def _terms(module: Module) -> Iterator[Term]:
    return subterms(*(constraint for clause in module.clauses for constraint in clause.constraints))


def _multiplies(module: Module) -> bool:
    products = (t for t in _terms(module) if isinstance(t, App) and t.op == "*")
    return any(not any(isinstance(arg, Lit) for arg in term.args) for term in products)


def _is_tame(module: Module) -> bool:
    """Whether the clauses recur, and not so that a few calls can square a number to any size."""
    most_calls = max(len(clause.calls) for clause in module.clauses)
    return most_calls == 1 or (most_calls > 1 and not _multiplies(module))


def _thresholds(module: Module, side: int) -> list[int]:
    literals = {t.value for t in _terms(module) if isinstance(t, Lit) and t.sort == INT}
    large = sorted(value for value in literals if side - 2 <= value < _LARGEST_THRESHOLD)
    return [] if _multiplies(module) else large[-_MOST_THRESHOLDS:]


def _axis(sort: Sort, side: int, thresholds: Sequence[int]) -> list[Value]:
    """The first naturals, a third as many negative numbers, and those around the thresholds."""
    if sort == BOOL:
        return [False, True]
    near = (threshold + offset for threshold in thresholds for offset in _AROUND)
    numbers = dict.fromkeys([*range(side), *range(-1, -1 - side // 3, -1), *near])
    return [number for number in numbers if sort.contains(number)]


def _is_fixpoint(module: Module, forms: Sequence[Interpretation], smt: Smt) -> bool:
    """Whether the formulas hold of just what the clauses derive from them.

    The search's solver asks first, as it gives up on hard arithmetic sooner than the kernel's.
    """
    try:
        check_model(forms, module.clauses, smt)
    except Rejected:
        return False
    meaning = {form.predicate: form for form in forms}
    for name, parameters, formula in forms:
        cases = []
        for clause in module.clauses_of[name]:
            called = ((meaning[call.predicate], call.args) for call in clause.calls)
            premises = (substitute(f.formula, dict(zip(f.parameters, a))) for f, a in called)
            cases.append(formula_over(parameters, clause, and_(*clause.constraints, *premises)))
        if None not in cases:  # otherwise the grid has to do
            with smt.scope([formula, not_(or_(*filter(None, cases)))]):
                if smt.check() == "sat":
                    return False
    return True

"""Symbolic evaluation: unfolds the calls that have one applicable clause."""

from typing import NamedTuple

from chcc.ir.terms import Term, Var, substitute, variables
from chcc.passes.induction.program.functions import Case, Function, Functions
from chcc.passes.induction.search.facts import Facts
from chcc.passes.induction.search.subgoal import Subgoal
from chcc.passes.kernel.body import Atom, Body
from chcc.passes.kernel.steps import Deduce, Unfold, Weaken

_MOST_UNFOLDINGS = 60  # in a row, since a program need not terminate
_UNFOLDING_COST = 4  # in steps
# A recursion that consumes no input may feed itself, and must let the hypothesis have a turn.
_FUEL = 12
_GUARD_FUEL = 1  # for one that a guard drives
_SHAPE_FUEL = 4  # for one that gives an unknown input a constructor


class UnfoldPreview(NamedTuple):
    """What unfolding a call would do."""

    choices: int  # the clauses that may apply
    unknown: tuple[Var, ...]  # the parts of its inputs that they would give a constructor
    tested: tuple[Var, ...]  # the parts of its inputs that their guards would constrain
    consumes: bool  # whether they take apart a constructor of an input
    checks: bool  # whether they take apart a constructor of a result
    recursive: bool
    pruned: bool  # whether it took arithmetic to rule a clause out
    overlaps: bool  # whether a fact surely applies, which any other clause can but repeat

    @property
    def determinate(self) -> bool:
        """Whether unfolding it neither makes cases nor starts to generate its input."""
        if self.choices != 1:
            return not self.choices
        return not self.unknown or self.checks or not self.recursive


def reduce(goal: Subgoal, functions: Functions, parts: int, modular: bool = False) -> int:
    """Unfold and merge until nothing is determinate, or the body has too many `parts`.

    If `modular`, it unfolds only measures such as a length. Returns the work done.
    """
    unfoldings = fuel_used = work = 0
    progress = True
    while (
        progress and not goal.closed and not goal.exceeds(parts) and unfoldings < _MOST_UNFOLDINGS
    ):
        facts = _merge_integers(goal)
        goal.refresh()
        work += len(facts.constraints)
        progress = False
        for atom in list(goal.body.calls):
            origins = goal.body.calls.get(atom)
            if origins is None or goal.closed or goal.exceeds(parts):
                continue
            function, passed = functions[atom[0]], goal.unfolded.get(atom)
            if function.unknown or (modular and not function.measures):
                continue
            # An unfolded call that has merged with another must pass on the new origins too.
            if passed is not None and (origins <= passed or not function.functional):
                continue
            work += 1
            view = preview(goal.body, facts, function, atom[1], enough=2)
            fuel_cost = _fuel_cost(view)
            if view.determinate and fuel_used + fuel_cost <= _FUEL and _unfold(goal, atom, view):
                fuel_used += fuel_cost
                unfoldings += 1
                work += len(facts.constraints) * view.pruned
                progress = True
            elif passed is None:
                continue
            goal.unfolded[atom] = origins
    goal.refresh()
    return work + _UNFOLDING_COST * unfoldings


def _fuel_cost(view: UnfoldPreview) -> int:
    if not view.recursive:
        return 0
    if view.unknown:
        return _SHAPE_FUEL
    return 0 if view.consumes and not view.pruned else _GUARD_FUEL


def _unfold(goal: Subgoal, atom: Atom, view: UnfoldPreview) -> bool:
    rule = Unfold(*atom, keep=True)
    if view.pruned:
        return goal.apply_if_determinate(rule)
    goal.apply(rule)
    return True


def _merge_integers(goal: Subgoal) -> Facts:
    """Tell the body which integers are equal, so that calls on them merge."""
    while True:
        facts = goal.facts
        if facts.void:
            goal.close()
        equalities = [] if goal.closed else list(facts.equalities())
        for equality in equalities:
            goal.apply(Deduce(equality))
        for old, new in () if equalities or goal.closed else list(facts.resolutions()):
            goal.apply(Deduce(new))
            goal.apply(Weaken(constraints=(old,)))
        if goal.closed or goal.facts is facts:
            return facts


def preview(
    body: Body, facts: Facts, function: Function, args: tuple[Var, ...], enough: int | None = None
) -> UnfoldPreview:
    """It looks at no more clauses once `enough` of them may apply."""
    choices = 0
    consumes = checks = recursive = pruned = overlaps = False
    unknown: dict[Var, None] = {}
    tested: dict[Var, None] = {}
    for case in function.cases:
        binding = _bind(body, case, args)
        if binding is None:
            continue
        open_guards = _open_guards(body, facts, case, binding) if case.guards else []
        if open_guards is None:
            pruned = True
            continue
        choices += 1
        recursive = recursive or case.recursive
        if open_guards:
            tested.update(variables(*open_guards))
        certain = case.is_fact and not open_guards
        for subject, _, fields in case.patterns:
            if (value := binding.get(subject)) is None:
                continue
            if value not in body.shapes:
                if subject in case.inputs:
                    unknown[value] = None
                    certain = False
            elif subject in case.inputs:
                consumes = True
            elif fields:
                checks = True
        overlaps = overlaps or (certain and function.functional)
        if choices == enough:
            break
    return UnfoldPreview(
        choices, tuple(unknown), tuple(tested), consumes, checks, recursive, pruned, overlaps
    )


def _open_guards(
    body: Body, facts: Facts, case: Case, binding: dict[Var, Var]
) -> list[Term] | None:
    """The guards on the inputs that are not decided, or `None` if some guard is false."""
    undecided = []
    for guard, needs in case.guards:
        if all(variable in binding for variable in needs):
            instance = body.simplify(substitute(guard, binding))
            truth = facts.decide(instance)
            if truth is False:
                return None
            if truth is None and case.inputs.issuperset(needs):
                undecided.append(instance)
    return undecided


def _bind(body: Body, case: Case, args: tuple[Var, ...]) -> dict[Var, Var] | None:
    """Follow the patterns, as `Body.bind` does, but in one pass; `None` if one clashes."""
    binding = dict(zip(case.parameters, args))
    for subject, constructor, fields in case.patterns:
        if subject in binding and (shape := body.shapes.get(binding[subject])):
            if shape.constructor != constructor:
                return None
            for field, value in zip(fields, shape.fields):
                binding.setdefault(field, value)
    return binding

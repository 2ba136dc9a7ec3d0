"""Chooses the case distinction that is likeliest to let evaluation go on."""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

from chcc.ir.terms import FALSE, TRUE, App, Term, Var, and_, conjuncts, eq, implies, not_
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.search.reduction import UnfoldPreview, preview
from chcc.passes.induction.search.subgoal import Subgoal, equated_data
from chcc.passes.kernel.body import Atom
from chcc.passes.kernel.steps import Split, Unfold

_CHAIN = 6  # calls followed, from a blocked one to the variable that blocks it
_TWINS = 3  # calls that one is compared with


class Splits(NamedTuple):
    """The case splits that a subgoal offers. Each list has the best first."""

    tests: list[Split | Unfold]  # on a condition: only finitely many follow one another
    inductions: list[Split | Unfold]  # on the constructor of an unknown value
    endings: list[Split | Unfold]  # those of them that leave no recursive call
    finite: bool  # whether no recursive call is left, so that splitting must end


def splits(goal: Subgoal, functions: Functions, horizon: int) -> Splits:
    """The variables older than the `horizon` may be peeked at, as a test."""
    body, facts = goal.body, goal.facts
    views = {
        atom: preview(body, facts, functions[atom[0]], atom[1])
        for atom in body.calls
        if atom not in goal.unfolded and not functions[atom[0]].unknown
    }
    tests: list[Split | Unfold] = [Split(equation) for equation in _undecided_equations(goal)]
    blocked: dict[Atom, UnfoldPreview] = {}
    for atom, view in views.items():
        if (view.unknown and not view.overlaps) or (view.recursive and not view.consumes):
            blocked[atom] = view
        elif atom not in goal.rewritten or body.calls[atom]:
            tests.append(Unfold(*atom, keep=True))
    tests[:0] = map(Split, _conditional_results(goal, functions, views))
    tests += map(Split, _peeks(goal, functions, blocked, horizon))
    ranked = _ranked(goal, functions, blocked)
    if not goal.split_on and len(ranked) > 2:
        # The calls that lemmas have added must not crowd out the claim's own best induction.
        own = _ranked(goal, functions, {a: view for a, view in blocked.items() if body.calls[a]})
        if own and all(blocked[own[0]].unknown != blocked[a].unknown for a in ranked[:2]):
            ranked = list(dict.fromkeys([ranked[0], own[0], *ranked]))
    inductions: list[Split | Unfold] = [Unfold(*atom, keep=True) for atom in ranked]
    endings = [rule for rule, atom in zip(inductions, ranked) if not blocked[atom].recursive]
    finite = bool(blocked) and not any(functions[name].recursive for name, _ in blocked)
    return Splits(tests, inductions, endings, finite)


def _conditional_results(
    goal: Subgoal, functions: Functions, calls: Collection[Atom]
) -> Iterator[Term]:
    """The conditions that choose which call's result another call is given."""
    for constraint in goal.body.constraints:
        match constraint:
            case App("=", (Var() as value, App("ite", (test, Var() as one, Var() as other)))):
                results = {v for name, args in calls for v in functions[name].outputs_of(args)}
                given = (
                    v for name, args in goal.body.calls for v in functions[name].inputs_of(args)
                )
                if results >= {one, other} and value in given and goal.facts.decide(test) is None:
                    yield test


def _peeks(
    goal: Subgoal, functions: Functions, blocked: dict[Atom, UnfoldPreview], horizon: int
) -> list[Var]:
    """The values of which some call needs just the outermost constructor to go on.

    Such a call is `head(T)`, or `sorted([X | T])`.
    """
    body = goal.body
    peeks = {
        variable: None
        for atom, view in blocked.items()
        if atom not in goal.rewritten and len(functions[atom[0]].inspected) == 1
        if view.consumes or not view.recursive
        for variable in view.unknown
        if body.age[variable] < horizon
        and len(body.theory.datatypes[variable.sort].constructors) <= 2
    }
    return sorted(peeks, key=body.age.__getitem__, reverse=True)


def _ranked(goal: Subgoal, functions: Functions, blocked: dict[Atom, UnfoldPreview]) -> list[Atom]:
    """Prefer a call on free variables, which unblocks others that are half way through."""
    body = goal.body
    producer = {v: atom for atom in blocked for v in functions[atom[0]].outputs_of(atom[1])}
    waits = {
        atom: view.unknown or view.tested or functions[atom[0]].inputs_of(atom[1])
        for atom, view in blocked.items()
    }

    def sources(atom: Atom, seen: tuple[Atom, ...] = ()) -> Iterator[Var]:
        """The free variables that a call waits for, perhaps through other calls."""
        for variable in waits[atom]:
            inner = producer.get(variable)
            if inner is None or inner == atom or inner in seen:
                yield variable
            elif len(seen) < _CHAIN:
                yield from sources(inner, (*seen, atom))

    roots = {atom: dict.fromkeys(sources(atom)) for atom in blocked}
    awaited = {v for atom in blocked if atom not in goal.rewritten for v in waits[atom]}
    # The many cases of a smart constructor are worth going through only to let a call go on.
    idle = {a for v, a in producer.items() if functions[a[0]].imitated and v not in awaited}
    demand = Counter[Var]()  # the calls that wait for each variable
    urgent: set[Var] = set()  # those for which a call waits that has begun, or will end
    for atom, view in blocked.items():
        if atom not in goal.rewritten and atom not in idle:
            demand.update(roots[atom].keys())
            if view.consumes or not view.recursive:
                urgent.update(roots[atom])

    def rank(atom: Atom) -> tuple[object, ...]:
        view, variables = blocked[atom], waits[atom]
        computed = sum(variable not in roots[atom] for variable in variables)
        return (  # false and low come first
            computed > 0 and not (view.consumes and computed < len(variables)),  # it can wait
            view.choices > 1,
            not any(demand[variable] for variable in variables),
            urgent.isdisjoint(variables),
            not body.calls[atom],  # a lemma added it, so its descent justifies no hypothesis
            functions[atom[0]].total,  # if not, other calls' recursion will hardly do for it
            all(origin.strict for origin in body.calls[atom]),  # it has had its turn
            -max((demand[variable] for variable in variables), default=0),
            -len(variables),
            -view.choices,
        )

    # Calls that make as many cases of the same variables suggest the same induction.
    schemes: dict[object, Atom] = {}
    for atom in sorted([atom for atom in blocked if atom not in idle] or blocked, key=rank):
        view = blocked[atom]
        schemes.setdefault((frozenset(view.unknown) or atom, view.choices), atom)
    return list(schemes.values())


def _undecided_equations(goal: Subgoal) -> Iterator[Term]:
    """Equations between data that occur under a connective, where the body cannot use them."""
    facts = goal.facts
    for constraint, mentioned in goal.body.constraints.items():
        if not equated_data(not_(constraint)) and any(v.sort.kind == "data" for v in mentioned):
            yield from _equations(facts.simplify_parts(constraint))


def _equations(term: Term) -> Iterator[Term]:
    if equated_data(term):
        yield term
    elif isinstance(term, App):
        for arg in term.args:
            yield from _equations(arg)


def congruence_splits(goal: Subgoal, functions: Functions) -> Iterator[tuple[Term, Term]]:
    """For two calls that differ in integers alone: an open equation, and what would follow."""
    twins: dict[object, list[tuple[Var, ...]]] = {}
    for name, args in goal.pending():
        function, simplify = functions[name], goal.body.simplify
        data = tuple(v for v in function.inputs_of(args) if v.sort.kind == "data")
        others = twins.setdefault((name, data), [])
        for other in others[:_TWINS] if function.functional else ():
            premises = [
                goal.facts.simplify(simplify(eq(other[i], args[i]))) for i in function.inputs
            ]
            if (same := and_(*premises)) not in (TRUE, FALSE):
                yield conjuncts(same)[0], implies(same, simplify(and_(*map(eq, other, args))))
        others.append(args)

"""Steps that turn the program into one whose least model is at least as large."""

from collections.abc import Iterable
from dataclasses import replace

from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.datatypes import needed_by
from chcc.ir.module import Call, Clause, Module
from chcc.ir.terms import Var, and_, conjuncts, not_, substitute
from chcc.passes.kernel.functions import check_functional
from chcc.passes.kernel.smt import Smt
from chcc.passes.kernel.steps import Rejected, Subsumption, look_up
from chcc.passes.kernel.theory import Theory


def redefine(module: Module, theory: Theory, lemmas: Iterable[Clause], smt: Smt) -> Module:
    """Turn each true `false :- p(X), f(X, Y), c` into p's only clause, `p(X) :- f(X, Y), not c`.

    Every old atom of p stays derivable, because f is total and does not itself change.
    """
    rules = {rule.head.predicate: rule for lemma in lemmas if (rule := _rule(theory, lemma)).head}
    if any(map(theory.is_unknown, rules)):
        raise Rejected("an unknown function cannot be replaced")
    helpers = [call.predicate for rule in rules.values() for call in rule.calls]
    if not rules.keys().isdisjoint(reachable(call_graph(theory.program), helpers)):
        raise Rejected("a predicate cannot be replaced by one that depends on a replaced one")
    grown = [
        name for name, rule in rules.items() if module.axioms and not _is_same(theory, rule, smt)
    ]
    kept = (c for c in module.clauses if not (c.head and c.head.predicate in rules))
    return replace(without_axioms_on(grown, module), clauses=(*rules.values(), *kept))


def _is_same(theory: Theory, rule: Clause, smt: Smt) -> bool:
    """Whether a rule that derives all atoms of a total predicate has no room for any other."""
    assert rule.head
    name, scratch = rule.head.predicate, theory.copy()
    scratch.program[name] = [rule]
    try:
        check_functional(scratch, {name: look_up(theory.total, name, "total predicate")}, smt)
    except Rejected:
        return False
    return True


def without_axioms_on(grown: Iterable[str], module: Module) -> Module:
    """Drop the axioms that depend on predicates which may gain atoms, and so make them fire."""
    graph, changed = call_graph(module.clauses_of), set(grown)
    kept = (a for a in module.axioms if changed.isdisjoint(reachable(graph, _called(a.clause))))
    return replace(module, axioms=tuple(kept))


def _called(clause: Clause) -> list[str]:
    return [call.predicate for call in clause.calls]


def _rule(theory: Theory, lemma: Clause) -> Clause:
    if lemma.head or lemma.matches or not lemma.calls:
        raise Rejected("a replacement must be a lemma about a call, with no match")
    head, *helpers = (Call(call.predicate, call.args) for call in lemma.calls)
    bound = list(head.args)
    for call in helpers:
        mode = theory.total.get(call.predicate)
        if mode is None or any(call.args[i] not in bound for i in mode):
            raise Rejected(f"{call.predicate} is not total on what is known")
        bound += (arg for i, arg in enumerate(call.args) if i not in mode)
    if len(set(bound)) != len(bound) or len(bound) != len(lemma.variables):
        raise Rejected("each variable of a replacement must be one parameter or one result")
    conclusion = conjuncts(not_(and_(*lemma.constraints)))
    span = theory.predicates[head.predicate].span
    return Clause(head, (), tuple(helpers), conclusion, span=span)


def subsume(module: Module, subsumptions: Iterable[Subsumption]) -> Module:
    clauses = {clause.label: clause for clause in module.clauses}
    for claim in subsumptions:
        special = look_up(clauses, claim.label, "clause")
        del clauses[claim.label]
        if not subsumes(look_up(clauses, claim.by, "other clause"), special, claim.values):
            raise Rejected(f"clause {claim.by} does not subsume clause {claim.label}")
    return replace(module, clauses=tuple(clauses.values()))


def subsumes(general: Clause, special: Clause, values: tuple[Var, ...]) -> bool:
    if [v.sort for v in general.variables] != [value.sort for value in values]:
        return False
    value = dict(zip(general.variables, values))

    def renamed(args: tuple[Var, ...]) -> tuple[Var, ...]:
        return tuple(value[arg] for arg in args)

    calls = {call[:2] for call in special.calls}
    constraints = conjuncts(and_(*(substitute(c, value) for c in general.constraints)))
    return (
        general.head is not None
        and Call(general.head.predicate, renamed(general.head.args)) == special.head
        and all(
            (value[s], c, renamed(fields)) in special.matches for s, c, fields in general.matches
        )
        and all((call.predicate, renamed(call.args)) in calls for call in general.calls)
        and set(constraints) <= set(special.constraints)
    )


def prune(module: Module, goals: Iterable[str]) -> Module:
    wanted = reachable({goal.name: goal.needs for goal in module.goals}, goals)
    roots = [call.predicate for c in module.clauses if c.goal in wanted for call in c.calls]
    roots += (name for axiom in module.axioms for name in _called(axiom.clause))
    used = reachable(call_graph(module.clauses_of), roots)
    predicates = tuple(predicate for predicate in module.predicates if predicate.name in used)
    clauses = tuple(
        c for c in module.clauses if (c.head.predicate in used if c.head else c.goal in wanted)
    )
    assumed = (axiom.clause for axiom in module.axioms)
    mentioned = [variable.sort for clause in (*clauses, *assumed) for variable in clause.variables]
    sorts = needed_by([*mentioned, *(s for p in predicates for s in p.sorts)], module.datatype)
    return Module(
        tuple(datatype for datatype in module.datatypes if datatype.sort in sorts),
        predicates,
        clauses,
        tuple(goal for goal in module.goals if goal.name in wanted),
        axioms=module.axioms,
    )

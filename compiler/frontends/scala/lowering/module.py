"""Turns specialized functions into predicates, and their obligations into goals."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

from chcc.frontends.conventions import numbered
from chcc.frontends.program import Remark
from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import POSTCONDITION, Function, Site
from chcc.frontends.scala.lowering.assumptions import Assumptions
from chcc.frontends.scala.lowering.descent import is_structural
from chcc.frontends.scala.lowering.execution import Query
from chcc.frontends.scala.lowering.laws import violations
from chcc.frontends.scala.lowering.obligations import Obligation, obligations
from chcc.frontends.scala.lowering.paths import Env, Path
from chcc.frontends.scala.lowering.procedures import Procedures
from chcc.frontends.scala.lowering.pruning import evaluated_callees, makes_assumption
from chcc.frontends.scala.lowering.relations import Relation, Relations
from chcc.frontends.scala.lowering.reliance import Premises, Reliance
from chcc.frontends.scala.lowering.sorts import Sorts
from chcc.frontends.scala.lowering.values import TooManyPaths
from chcc.frontends.scala.places import Place, Source
from chcc.frontends.scala.unit import Unit
from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.datatypes import needed_by
from chcc.ir.module import Axiom, Call, Clause, Goal, Module
from chcc.ir.names import NameSupply
from chcc.ir.terms import Var

_FORKS_BEFORE_JOINING = 200


class Origin(NamedTuple):
    """What a goal's clause stands for."""

    obligation: Obligation
    path: Path
    renamed: dict[Var, Var]  # the path's variables that the clause has


class Lowering:
    def __init__(self, unit: Unit) -> None:
        roots = [each for each in unit.roots if _is_root(each)]
        self.names = _names(
            [each for root in roots for each in traversal.with_nested(root)], unit.source
        )
        self.sorts = Sorts(Place(unit.source, 0, 0))
        self.reliance = Reliance(unit.functions)
        assuming = self.reliance.assuming
        self.relations = Relations(self.sorts, self.names, assuming)
        self.exact = True
        self.origins: dict[Clause, Origin] = {}
        self._rules: dict[Relation, list[Clause]] = {}
        self._inexact: set[Relation] = set()  # those that may have atoms which no run gives
        self._approximated: set[str] = set()  # the goals whose clauses may say too much
        self._callees = cache(
            lambda f: [each for part in f.parts for each in traversal.callees(part)]
        )
        self._analyse(list(self.names))
        found = [each for root in roots for each in obligations(root, assuming)]
        # What a generic function promises is a useful lemma at the other types it is used at.
        copies = (each for each in unit.copies if "specialized" not in each.marks)
        found += [
            each for copy in copies for each in obligations(copy, assuming) if _is_promise(each)
        ]
        self._owners = {each.site: each.functions[0] for each in reversed(found)}
        self.premises = [(each.site, self.reliance.of(each.violation)) for each in found]
        self.goals = _goals(found, self.names, self.premises, unit.source)
        for obligation, (site, premises) in zip(found, self.premises):
            self._lower(obligation, self.goals[site], premises)
        laws = [law for pair in violations(self.names) for law in self._law(*pair)]
        self.module = self._with_axioms(self._module(tuple(self.goals.values()), laws), laws)
        goal_names = {site: goal.name for site, goal in self.goals.items()}
        self.remarks = self._remarks(unit.source)
        undecidable = {name for name, remark in self.remarks.items() if remark.undecidable}
        self.procedures = Procedures(self.sorts, self.names, goal_names, undecidable, unit.appliers)
        self.code = self.procedures.code(self._faithful())

    @property
    def functions(self) -> tuple[tuple[str, str], ...]:
        """The user's functions, each with a predicate."""
        return tuple(
            (name, self.predicate_of(f)) for f, name in self.names.items() if _is_listed(f)
        )

    def _remarks(self, main: Source) -> dict[str, Remark]:
        premises: dict[str, list[Premises]] = {}
        for site, each in self.premises:
            premises.setdefault(self.goals[site].name, []).append(each)
        proofs = {goal.name: self._proofs_of(site) for site, goal in self.goals.items()}
        remarks = {}
        for site, goal in self.goals.items():
            own = premises[goal.name]
            leaned_on = [*own, *(each for name in goal.needs for each in premises[name])]
            assumptions = tuple({name: None for each in leaned_on for name in each.assumptions})
            reasons = (
                f"it depends on `{name}`, which was skipped"
                for each in own
                for name in each.skipped
            )
            ending = {name: None for each in (goal.name, *goal.needs) for name in proofs[each]}
            auxiliary = self._owners[site].place.source is not main
            remark = Remark(assumptions, tuple(ending), next(reasons, None), auxiliary)
            remarks.update({goal.name: remark} if remark != Remark() else {})
        return remarks

    def _proofs_of(self, site: Site) -> list[str]:
        """The overrides that prove a law. A law is used with no call of them, so they must end."""
        called = (
            traversal.callees(self._owners[site].body) if site.title.startswith("law of") else []
        )
        return [self.names.get(each, each.name) for each in called if "@law" not in each.marks]

    def _analyse(self, roots: list[Function]) -> None:
        """Lower functions callees first, and find which of them are total."""
        relations = self.relations
        for group in relations.order(roots):
            structural = True
            if "unknown" in group[0].marks:
                relations.total.update(group)
            elif len(group) > 1 or not group[0].inline:
                # Eager recursive calls are sound if they turn out structural, so try them first.
                relations.total.update(group)
                structural, partial = self._lower_group(group)
                if partial or not structural:
                    relations.total.difference_update(group)
                    structural, _ = self._lower_group(group)
            called = {callee for each in group for callee in evaluated_callees(each.body)}
            if structural and relations.terminating.issuperset(called.difference(group)):
                relations.terminating.update(group)

    def _lower_group(self, group: list[Function]) -> tuple[bool, bool]:
        execution = Assumptions(self.relations, in_goal=False)
        lowered = [function for function in group if not function.inline]
        rules = [rule for each in lowered for rule in self._define(Relation(each), execution)]
        predicates = {p.name: p for p in map(self.relations.predicate, lowered)}
        return is_structural(rules, predicates), execution.partial

    def _define(self, relation: Relation, execution: Assumptions) -> list[tuple[Call, Path]]:
        if "unknown" in relation.function.marks:
            self._rules[relation] = []
            return []
        try:
            return self._paths(relation, execution, execution.start(_FORKS_BEFORE_JOINING))
        except TooManyPaths:
            self.relations.join(relation.function)
            self._analyse_joins()
            return self._paths(relation, execution, execution.start())

    def _analyse_joins(self) -> None:
        """A join point is as total as its code. It may be inside a recursion that is still open."""
        relations = self.relations
        while relations.joins.new:
            function, execution = relations.joins.new.pop(0), Assumptions(relations, in_goal=False)
            relations.assuming.update(
                [function] * makes_assumption(function.body, relations.assuming)
            )
            self._define(Relation(function), execution)
            called = evaluated_callees(function.body)
            if not execution.partial and relations.terminating.issuperset(
                x for x in called if not x.inline
            ):
                relations.total.add(function)
                relations.terminating.add(function)

    def _paths(
        self, relation: Relation, execution: Assumptions, start: Path
    ) -> list[tuple[Call, Path]]:
        function, lookup = relation
        if not function.library:
            self.sorts.place = function.place
        predicate = self.relations.predicate(*relation)
        env: Env = {}
        inputs: list[Var] = []
        for local in (*function.parameters, *(lookup.parameters[1:] if lookup else ())):
            value = execution.fresh(local.name or "x", local.type, start)
            env = execution.bind(local, value, env, start)
            inputs += execution.flatten(value, local.type, start)
        body = self.relations.body(function)
        if lookup:
            outcomes = execution.look_up(Query(value, lookup), body, env, start)
        else:
            outcomes = execution.value(body, env, start)
        rules = []
        for result, finished in outcomes:
            for path in execution.instantiate(finished):
                args, type_ = list(inputs), (lookup or function).result
                for output in execution.flatten(result, type_, path, "res"):
                    args.append(
                        path.alias(output, output.sort, "res") if output in args else output
                    )
                    path.names.setdefault(args[-1], "res")
                rules.append((Call(predicate.name, tuple(args)), path))
        span = predicate.span
        self._rules[relation] = [*{path.clause(head, None, span)[0]: 0 for head, path in rules}]
        self.exact &= execution.exact
        if not execution.exact:
            self._inexact.add(relation)
        return rules

    def _lower(self, obligation: Obligation, goal: Goal, premises: Premises) -> None:
        site, functions, violation, *_ = obligation
        evaluated = [callee for each in functions for callee in self._callees(each)]
        self._analyse(traversal.callees(violation) + evaluated)
        self.sorts.place = site.place
        execution = Assumptions(self.relations, in_goal=True)
        if premises.skipped:
            self.exact, violation = False, core.TRUE  # nothing may prove it
            self._approximated.add(goal.name)
        try:
            paths = execution.assume(violation, True, {}, execution.start(_FORKS_BEFORE_JOINING))
        except TooManyPaths:
            violation = self.relations.joins.outline(violation, functions[-1])
            self._analyse_joins()
            paths = execution.assume(violation, True, {}, execution.start())
        for finished in paths:
            for path in execution.instantiate(finished):
                clause, renamed = path.clause(None, goal.name, site.place.span)
                self.origins.setdefault(clause, Origin(obligation, path, renamed))
                # A clause leaves out the calls that it does not need, which might not return.
                kept = (self.relations.of_predicate[call.predicate] for call in clause.calls)
                whole = site.kind == POSTCONDITION and Relation(functions[0]) in kept
                self.exact &= whole or self.relations.terminating.issuperset(evaluated)
        self.exact &= execution.exact and obligation.exact
        if not execution.exact or obligation.needs:
            self._approximated.add(goal.name)

    def _law(self, name: str, violation: core.Expr) -> list[Axiom]:
        """Nothing, if clauses would forbid more than the law does."""
        self._analyse(traversal.callees(violation))
        execution = Assumptions(self.relations, in_goal=False)
        try:
            paths = execution.assume(violation, True, {}, execution.start(_FORKS_BEFORE_JOINING))
        except TooManyPaths:
            return []
        exact = execution.exact and not any(path.universals for path in paths)
        return [Axiom(name, path.clause(None, None, None)[0]) for path in paths if exact]

    def _with_axioms(self, module: Module, laws: list[Axiom]) -> Module:
        """Keep the laws that are about unknown functions, through predicates that are exact."""
        graph = call_graph(module.clauses_of) if laws else {}
        inexact = {self.relations.predicate(*relation).name for relation in self._inexact}
        kept: dict[Clause, str] = {}
        for law in laws:
            called = reachable(graph, (call.predicate for call in law.clause.calls))
            if inexact.isdisjoint(called) and any(module.predicate[p].unknown for p in called):
                kept.setdefault(law.clause, law.name)
        names = numbered(list(kept.values()), " ", NameSupply())
        return replace(module, axioms=tuple(map(Axiom, names, kept))) if kept else module

    def _faithful(self) -> list[str]:
        """The goals whose clauses, and the predicates behind them, add no counterexample."""
        graph = call_graph(self.module.clauses_of)
        inexact = {self.relations.predicate(*relation).name for relation in self._inexact}
        doubtful = set(self._approximated)
        for clause in self.origins if inexact else ():
            if not inexact.isdisjoint(reachable(graph, (call.predicate for call in clause.calls))):
                doubtful.add(clause.goal or "")
        return [goal.name for goal in self.goals.values() if goal.name not in doubtful]

    def predicate_of(self, function: Function) -> str:
        """A function that returns a table is represented by its lookups, if anything asks for one."""
        return self.relations.predicate(function, self.relations.lookups.get(function)).name

    def _module(self, goals: tuple[Goal, ...], laws: list[Axiom]) -> Module:
        relations = self.relations
        used = [self.predicate_of(function) for function in self.names if _is_listed(function)]
        claims = [*self.origins, *(law.clause for law in laws)]
        used += [call.predicate for clause in claims for call in clause.calls]
        rules: dict[str, list[Clause]] = {}
        for name in used:
            if name not in rules:
                if (relation := relations.of_predicate[name]) not in self._rules:
                    self._define(relation, Assumptions(relations, in_goal=False))
                rules[name] = self._rules[relation]
                used += [call.predicate for clause in rules[name] for call in clause.calls]
        predicates = tuple(relations.predicates[relations.of_predicate[name]] for name in rules)
        clauses = (*(clause for group in rules.values() for clause in group), *self.origins)
        sorts = [sort for predicate in predicates for sort in predicate.sorts]
        sorts += [variable.sort for clause in (*clauses, *claims) for variable in clause.variables]
        needed = needed_by(sorts, self.sorts.datatypes)
        datatypes = tuple(each for sort, each in self.sorts.datatypes.items() if sort in needed)
        return Module(datatypes, predicates, clauses, goals)


def _is_root(function: Function) -> bool:
    """A function with no code of its own matters only where it is called."""
    bodiless = not function.marks.isdisjoint(("abstract", "assumed"))
    return "trusted" not in function.marks and (not bodiless or function.precondition is not None)


def _is_listed(function: Function) -> bool:
    return not function.inline and "ghost" not in function.marks


def _is_promise(obligation: Obligation) -> bool:
    return obligation.site.kind == POSTCONDITION and len(obligation.functions) == 1


def _names(functions: list[Function], main: Source) -> dict[Function, str]:
    """A function keeps its name, with its owner's before it where two share a name."""
    owners: dict[str, set[str]] = {}
    for function in functions:
        owners.setdefault(function.name, set()).add(function.owner)
    supply = NameSupply()
    return {
        each: supply.fresh(
            f"{each.owner}.{each.name}" if each.owner and len(owners[each.name]) > 1 else each.name
        )
        for each in sorted(functions, key=lambda each: _position(each.place, main))
    }


def _position(place: Place, main: Source) -> tuple[str, int, int]:
    return "" if place.source is main else place.source.file, place.start, place.end


def _goals(
    found: list[Obligation],
    names: dict[Function, str],
    premises: list[tuple[Site, Premises]],
    main: Source,
) -> dict[Site, Goal]:
    """One goal for each site, in the order of the source, numbered where a kind repeats."""
    titles: dict[Site, str] = {}
    needs: dict[Site, list[Site]] = {}
    for site, functions, _, needed, _ in found:
        if site not in titles:
            titles[site] = f"{names[functions[-1]]}: {site.title or site.kind}"
        needs.setdefault(site, []).extend(needed)
    for site, each in premises:
        needs[site].extend(each.needs)
    needs = {site: [each for each in needs[site] if each in titles] for site in needs}
    sites = sorted(titles, key=lambda each: _position(each.place, main))
    goal_names = dict(zip(sites, numbered([titles[site] for site in sites], " ", NameSupply())))
    return {
        site: Goal(
            name,
            site.place.span,
            tuple(goal_names[other] for other in reachable(needs, [site]) if other != site),
        )
        for site, name in goal_names.items()
    }

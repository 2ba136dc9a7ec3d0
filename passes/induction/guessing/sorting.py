"""Conjectures for a goal that a list is sorted, or that two lists are equal which both seem so.

    false :- msort(X, Y), isort(X, Z), Y != Z.

If the goal fails, a witness function gives a key at which the counts of `thresholds` show it. What
is left is to find how each function of the program changes those counts.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from chcc.ir.evaluate import Value
from chcc.ir.module import Call, Clause
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL
from chcc.ir.terms import Term, Var, eq, lt, not_, or_, variables
from chcc.passes.analysis.calls import callees
from chcc.passes.induction.guessing.conjectures import Conjecture
from chcc.passes.induction.guessing.plans import Plan, calls_below, restatement
from chcc.passes.induction.guessing.slices import Law, Slices
from chcc.passes.induction.guessing.testing import THOROUGH, ConjectureTester
from chcc.passes.induction.program.expressions import as_lemma, renamed, result
from chcc.passes.induction.program.helpers import Helpers
from chcc.passes.induction.program.thresholds import Thresholds, is_number_list
from chcc.passes.induction.search.efforts import LAWFUL, MODULAR
from chcc.passes.induction.search.lemmas import Use
from chcc.passes.induction.search.subgoal import equated_data
from chcc.passes.kernel.body import Body
from chcc.passes.sampling.numbers import numbers_in

_LISTS = 30  # on which a test or a result is looked at
_FEW_CALLS = 8  # in a clause: with more, evaluating them all swamps a proof
_TELLING = 3  # distinct elements in some list, or it may be sorted by chance


class SortingPlanner:
    """Recognizes such goals, and the functions in them, by their values."""

    def __init__(self, helpers: Helpers, tester: ConjectureTester) -> None:
        self._helpers = helpers
        self._functions = helpers.functions
        self._tester = tester

    def plan(self, goal: Clause) -> Plan | None:
        found = next(chain(self._failed_tests(goal), self._differences(goal)), None)
        return self._plan(goal, *found) if found else None

    def _failed_tests(self, goal: Clause) -> Iterator[tuple[tuple[Var, ...], Term]]:
        """The lists that a test for sortedness rejects, each with that formula."""
        values, sampler = Body(self._functions.theory, goal).values, self._helpers.sampler
        for name, args, _ in goal.calls:
            test = self._functions[name]
            match test.inputs_of(args), test.outputs_of(args):
                case [subject], [truth] if truth.sort == BOOL and self._is_list(subject):
                    run, failed = sampler.runner.function(name), values.get(truth)
                    lists = sampler.values.small(subject.sort, 2 * _LISTS)
                    if failed and all((run(x) == (failed.value,)) != _ascends(x) for x in lists):
                        yield (subject,), eq(result(test, test.outputs[0], (subject,)), failed)

    def _differences(self, goal: Clause) -> Iterator[tuple[tuple[Var, ...], Term]]:
        """The pairs of lists that are said to differ, and are sorted whenever the rest holds."""
        for constraint in goal.constraints:
            if (lists := equated_data(not_(constraint))) and self._is_list(lists[0]):
                rest = tuple(other for other in goal.constraints if other != constraint)
                rows = self._helpers.sampler.solutions(replace(goal, constraints=rest), _LISTS)
                values = [row[v] for row in rows for v in lists if v in row]
                is_telling = any(len(set(numbers_in((value,)))) >= _TELLING for value in values)
                if is_telling and all(map(_ascends, values)):
                    yield lists, constraint

    def _is_list(self, variable: Var) -> bool:
        return is_number_list(self._functions.theory.datatypes.get(variable.sort))

    def _plan(self, goal: Clause, lists: tuple[Var, ...], failure: Term) -> Plan:
        counts = Thresholds(self._helpers, lists[0].sort)
        witness = counts.dip(*lists) if len(lists) == 1 else counts.parting(*lists)
        early = (
            lt(counts.leading(witness, one), counts.at_most(witness, other))
            for one, other in zip(lists, lists[::-1])
        )
        lemmas, patterns = [self._lemma((witness, or_(not_(failure), *early)))], list[Term]()
        for name in dict.fromkeys(call.predicate for call in goal.calls):
            if laws := self._laws(name, counts):
                lemmas += laws
            else:
                patterns += self._patterns(name, counts)
        sorts = (s for name in self._functions.used_by(goal) for s in self._functions[name].sorts)
        values = [Var("", sort) for sort in dict.fromkeys(sorts) if counts.measures(sort)]
        measures = (m(counts.key, v) for v in values for m in (counts.at_most, counts.leading))
        key = Var(NameSupply(tuple(v.name for v in goal.variables)).fresh("K"), witness.sort)
        calls = (*goal.calls, Call(callees(witness)[0], (*lists, key)))
        clause = Clause(None, goal.matches, calls, goal.constraints)
        names = (callees(term)[0] for term in measures)
        return Plan(restatement(clause, lists[0], names, self._functions), lemmas, patterns)

    def _patterns(self, name: str, counts: Thresholds) -> Iterator[Term]:
        for call in calls_below(name, self._functions):
            if counts.measures(call.sort):
                for measure in (counts.at_most, counts.leading):
                    yield renamed(measure(counts.key, call), share=False)

    def _laws(self, name: str, counts: Thresholds) -> list[Conjecture]:
        """The laws of a function and its callees, if all that return data only slice and sort."""
        slices = Slices(counts, self._helpers.symbol(self._helpers.sizes[counts.sort]))
        calls = list(calls_below(name, self._functions))
        if not any(arg.sort.kind == "int" for call in calls for arg in call.args):
            return []  # nothing cuts a list at a place or at a pivot
        laws = list(map(self._lemma, slices.general()))
        for call in calls:
            kinds = (list(map(self._lemma, k)) for k in slices.kinds(call, list(variables(call))))
            found = next(
                (k for k in kinds if all(self._tester.plausible(c.clause, THOROUGH) for c in k)), []
            )
            if not found and call.sort.kind == "data":
                return []
            rules = self._functions.theory.program[callees(call)[0]]
            is_long = any(len(rule.calls) > _FEW_CALLS for rule in rules)
            laws += (law._replace(efforts=(MODULAR if is_long else LAWFUL,)) for law in found)
        return laws

    def _lemma(self, law: Law) -> Conjecture:
        clause, root = as_lemma(law[1], law[0], self._functions)
        return Conjecture(clause, Use(root, rewrites=False))


def _ascends(value: Value) -> bool:
    numbers = numbers_in((value,))
    return numbers == sorted(numbers)

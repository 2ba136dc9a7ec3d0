"""A plan for a goal that a list is sorted, or that two lists are equal which both seem so.

    false :- msort(X, Y), isort(X, Z), Y != Z.

If the goal fails, a witness function gives a key at which the counts of `thresholds` show it. What
is left is to find how each function of the program changes those counts.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from chcc.ir.evaluate import Value
from chcc.ir.module import Call, Clause
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL
from chcc.ir.terms import App, Term, Var, eq, lt, not_, or_, variables
from chcc.passes.analysis.calls import callees
from chcc.passes.induction.guessing.conjectures import Conjecture
from chcc.passes.induction.guessing.laws import Law, Slices, joins, signs_of_order, tree_walks
from chcc.passes.induction.guessing.plans import ProofPlan, calls_below, restatement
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

    def plan(self, goal: Clause) -> ProofPlan | None:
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

    def _plan(self, goal: Clause, lists: tuple[Var, ...], failure: Term) -> ProofPlan:
        counts, functions = Thresholds(self._helpers, lists[0].sort), self._functions
        witness = counts.dip(*lists) if len(lists) == 1 else counts.parting(*lists)
        early = (
            lt(counts.leading(witness, one), counts.at_most(witness, other))
            for one, other in zip(lists, lists[::-1])
        )
        lemmas, others = [self._lemma((witness, or_(not_(failure), *early)))], dict[App, None]()
        for name in dict.fromkeys(call.predicate for call in goal.calls):
            calls = list(calls_below(name, functions))
            laws = self._slicing(calls, counts)
            lemmas += laws
            others |= dict.fromkeys(() if laws else calls)
        walks = self._plausible(law for call in others for law in tree_walks(call, counts))
        lemmas += self._plausible(law for call in others for law in signs_of_order(call, counts))
        if walks:
            lemmas += self._plausible(law for call in others for law in joins(call, counts)) + walks
        patterns = [
            renamed(count, share=False) for call in others for count in counts.of(call, bool(walks))
        ]
        sorts = dict.fromkeys(s for name in functions.used_by(goal) for s in functions[name].sorts)
        measures = (count for sort in sorts for count in counts.of(Var("", sort), bool(walks)))
        key = Var(NameSupply(tuple(v.name for v in goal.variables)).fresh("K"), witness.sort)
        keyed = (*goal.calls, Call(callees(witness)[0], (*lists, key)))
        clause = Clause(None, goal.matches, keyed, goal.constraints)
        names = [callees(count)[0] for count in measures]
        return ProofPlan(restatement(clause, lists[0], names, functions), lemmas, patterns)

    def _slicing(self, calls: list[App], counts: Thresholds) -> list[Conjecture]:
        """The laws of these functions, if all that return data only slice and sort."""
        if not any(arg.sort.kind == "int" for call in calls for arg in call.args):
            return []  # nothing cuts a list at a place or at a pivot
        slices = Slices(counts, self._helpers.symbol(self._helpers.sizes[counts.sort]))
        found: list[Conjecture] = []
        for call in calls:
            kinds = (list(map(self._lemma, k)) for k in slices.kinds(call, list(variables(call))))
            laws = next((kind for kind in kinds if all(map(self._passes, kind))), [])
            if not laws and call.sort.kind == "data":
                return []
            rules = self._functions.theory.program[callees(call)[0]]
            effort = MODULAR if any(len(rule.calls) > _FEW_CALLS for rule in rules) else LAWFUL
            found += (law._replace(efforts=(effort,)) for law in laws)
        return [*map(self._lemma, slices.general()), *found]

    def _plausible(self, laws: Iterable[Law]) -> list[Conjecture]:
        return list(filter(self._passes, map(self._lemma, laws)))

    def _passes(self, conjecture: Conjecture) -> bool:
        return self._tester.plausible(conjecture.clause, THOROUGH)

    def _lemma(self, law: Law) -> Conjecture:
        clause, root = as_lemma(law[1], law[0], self._functions)
        return Conjecture(clause, Use(root, rewrites=False))


def _ascends(value: Value) -> bool:
    numbers = numbers_in((value,))
    return numbers == sorted(numbers)

"""The `recover-permutations` pass: compare counts where a goal tests for a permutation.

    false :- sort(X, Y), is_permutation(X, Y, false).
    ==>  false :- sort(X, Y), count(K, X, N), count(K, Y, M), N != M.

Such a test is recognized by its values. Where it fails, a copy of it returns an element whose
counts differ. The inductive prover shows that, and that all counts agree where the test passes.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import product

from chcc.ir.builder import BlockBuilder
from chcc.ir.datatypes import is_list
from chcc.ir.evaluate import Value
from chcc.ir.module import Call, Clause, Predicate
from chcc.ir.sorts import BOOL, INT, Datatype
from chcc.ir.terms import FALSE, TRUE, Lit, Term, Var, eq, lit, ne, not_
from chcc.passes.abstraction.templates import Templates
from chcc.passes.analysis.integer_types import IntegerTypes
from chcc.passes.draft import Draft
from chcc.passes.kernel.body import Atom
from chcc.passes.kernel.steps import Declare, Inject, Occurrence, Rejected, Revise, State, Weaken
from chcc.passes.manager import Pass
from chcc.passes.sampling.numbers import numbers_in
from chcc.passes.tactics.algebra import declare, default_value
from chcc.passes.tactics.certification import certify
from chcc.passes.tactics.goals import needs_totality
from chcc.passes.tactics.simplification import tidy
from chcc.passes.workspace import Workspace

_LISTS = 24  # of which all pairs are tried
_BUDGET = 60_000  # steps for the two lemmas
_TRIES = 200  # runs that a rewritten goal must survive


def recover_permutations(workspace: Workspace) -> None:
    called = {call.predicate: None for c in workspace.kernel.open.values() for call in c.calls}
    for name in [name for name in called if _tests_permutation(workspace, name)]:
        fork = workspace.fork()
        try:
            if _Counting(fork, fork.theory.predicates[name]).rewrite_goals():
                fork.apply(Revise())  # so that the new clauses are the hypotheses too
                workspace.adopt(fork)
                workspace.counters["permutation tests"] += 1
                return
        except Rejected:
            continue


def _is_integer_list(datatype: Datatype | None) -> bool:
    if datatype is None or not is_list(datatype):
        return False
    fields = (field.sort for case in datatype.constructors for field in case.fields)
    return [sort.kind for sort in fields if sort != datatype.sort] == ["int"]


def _tests_permutation(workspace: Workspace, name: str) -> bool:
    theory = workspace.theory
    sorts = theory.predicates[name].sorts
    if not theory.total.get(name) == theory.functional.get(name) == (0, 1):
        return False
    if sorts != (sorts[0], sorts[0], BOOL) or not _is_integer_list(theory.datatypes.get(sorts[0])):
        return False
    test = workspace.sampler.runner.function(name)
    lists = workspace.sampler.values.small(sorts[0], _LISTS)

    def counts(value: Value) -> Counter[int]:
        return Counter(numbers_in((value,)))

    return all(test(x, y) == (counts(x) == counts(y),) for x, y in product(lists, repeat=2))


class _Counting:
    def __init__(self, workspace: Workspace, test: Predicate) -> None:
        self._workspace, self._test = workspace, test
        sort, theory = test.sorts[0], workspace.theory
        templates = Templates(workspace, IntegerTypes(theory, ()))
        ((key_type, self._key),) = templates.keys(sort).items()
        count = templates.count(sort, key_type)
        declare(workspace, templates.algebras, [count.name])
        self._count = count.predicate
        name = workspace.fresh_name("miscounted")
        self._witness = Predicate(name, (sort, sort, self._key), inputs=(0, 1))
        clauses = tuple(
            c for rule in theory.program[test.name] for c in self._witness_clauses(rule)
        )
        workspace.apply(Declare((self._witness,), clauses))
        certify(workspace, [self._witness])

    def rewrite_goals(self) -> bool:
        """Returns whether the lemmas were proved, and a goal has changed."""
        from chcc.passes.induction.prover import Prover

        workspace, labels = self._workspace, list(self._workspace.kernel.open)
        drafts = [workspace.draft(label) for label in labels]
        outcomes = {d.body.values.get(args[2]) for d in drafts for args in self._calls(d)}
        lemmas = {truth: self._state(truth) for truth in (TRUE, FALSE) if truth in outcomes}
        prover = Prover(workspace)
        if not all(prover.prove(lemma, _BUDGET - prover.steps) for lemma in lemmas.values()):
            return False
        changed = False
        for label in labels:
            draft = workspace.draft(label)
            self._rewrite(draft, lemmas)
            if draft.rules and workspace.sampler.falsify(draft.body.clause(), _TRIES) is None:
                workspace.commit(label, draft)
                changed = True
        return changed

    def _calls(self, draft: Draft) -> list[tuple[Var, ...]]:
        return [args for name, args in draft.body.calls if name == self._test.name]

    def _rewrite(self, draft: Draft, lemmas: Mapping[Lit, str]) -> None:
        """A failed test gives a key. One that passes is asked about all the keys at hand."""
        calls, values, spent = self._calls(draft), draft.body.values, list[Atom]()
        for args in (args for args in calls if values.get(args[2]) == FALSE):
            witness = draft.call(self._witness.name, args[:2])
            counts = [draft.call(self._count.name, (witness[2], each)) for each in args[:2]]
            draft.apply(Inject(Occurrence(lemmas[FALSE], (args, witness, *counts))))
            spent += (self._test.name, args), (self._witness.name, witness)
        inputs = (
            args[i]
            for name, args in draft.body.calls
            for i in draft.body.theory.functional.get(name, ())
        )
        keys = [key for key in dict.fromkeys(inputs) if key.sort == self._key]
        for args in (args for args in calls if values.get(args[2]) == TRUE):
            for key in keys:
                counts = [draft.call(self._count.name, (key, each)) for each in args[:2]]
                draft.apply(Inject(Occurrence(lemmas[TRUE], (args, *counts))))
                spent.append((self._test.name, args))
        if spent:
            draft.apply(Weaken(tuple(spent)))
            tidy(draft)

    def _state(self, truth: Term) -> str:
        """That the counts of any key agree if the test passes, or those of the witness differ."""
        block, name = BlockBuilder(), self._workspace.fresh_name(f"{self._test.name}_counts")
        lists = [block.variable("L", sort) for sort in self._test.sorts[:2]]
        key = block.variable("K", self._key)
        block.call(self._test, [*lists, truth])
        if truth == FALSE:
            block.call(self._witness, [*lists, key])
        differ = self._differ(block, key, lists)
        block.require(differ if truth == TRUE else not_(differ))
        self._workspace.apply(State(name, block.goal(name)))
        return name

    def _differ(self, block: BlockBuilder, key: Var, lists: list[Var]) -> Term:
        counts = [block.variable("N", self._count.sorts[2]) for _ in lists]
        for each, count in zip(lists, counts):
            block.call(self._count, [key, each, count])
        return ne(*counts)

    def _witness_clauses(self, clause: Clause) -> Iterator[Clause]:
        """It goes the test's way, and stops at the first element that the other list lacks."""
        assert clause.head
        block, lists = BlockBuilder(clause.variables), list(clause.head.args[:2])
        block.matches += clause.matches
        block.calls += (Call(*call[:2]) for call in clause.calls)
        block.constraints += clause.constraints
        for own, other in (lists, lists[::-1]):
            heads = (
                v
                for m in clause.matches
                if m.subject == own
                for v in m.fields
                if v.sort == self._key
            )
            for key in heads:
                block.call(self._count, [key, other, count := block.variable("N", INT)])
                lacking = block.copy()
                lacking.require(eq(count, lit(0)))
                yield lacking.rule(self._witness, [*lists, key])
                block.require(ne(count, lit(0)))
        result = default_value(self._key)
        for call in (call for call in clause.calls if call.predicate == self._test.name):
            result = block.variable("K", self._key)
            block.call(self._witness, [*call.args[:2], result])
        yield block.rule(self._witness, [*lists, result])


PASS = Pass(
    "recover-permutations",
    "compare counts where a goal tests for a permutation",
    recover_permutations,
    needs_totality,
)

"""Proves that groups of procedures end, or finds an input on which they loop.

It first tries the stated measure, or the obvious one. Then it guesses a ranking from sample
calls, and each call on which the guess may not fall becomes a further sample.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import islice, product
from math import inf

from chcc.ir.callgraph import reachable
from chcc.ir.evaluate import Value
from chcc.ir.procedures import Invoke, Let, Procedure, operands
from chcc.ir.sorts import Datatype, Sort
from chcc.ir.terms import SELECT, App, Term, Var, lit
from chcc.passes.deduction import quantities
from chcc.passes.deduction.examples import small_values
from chcc.passes.deduction.lemmas import Lemmas, bounds, reorderings
from chcc.passes.deduction.prices import Prices, cone
from chcc.passes.deduction.ranking import RankingSearch, Sample
from chcc.passes.deduction.unfolding import Budget, Unfolder
from chcc.passes.kernel.contracts.claims import Ends
from chcc.passes.kernel.contracts.kernel import ContractKernel
from chcc.passes.kernel.contracts.loops import Machine, Run
from chcc.passes.kernel.contracts.steps import Follow, Guarantee, Measure
from chcc.passes.kernel.smt import Smt

_MOST_GUESSES = 16
_SAMPLE_DEPTH = 7
_SMALL_INPUTS = 60
_TRIAL_FUEL = 2_000

Ranking = tuple[Measure, ...]


class Termination:
    """The search for measures and for loops. `loops` has the runs found never to return."""

    def __init__(self, kernel: ContractKernel, prices: Prices, effort: float = inf) -> None:
        self._effort = effort  # of the kernel's solver, after which no more is guessed
        self.loops: list[Run] = []
        self._kernel, self._prices = kernel, prices
        self._bounds = Lemmas(kernel, prices, bounds)
        self._reorderings = Lemmas(kernel, prices, reorderings)
        self._machine = Machine(kernel.code)
        self._smt = Smt(())
        self._suspects: dict[Run, None] = {}  # inputs on which a ranking did not fall
        self._harmless: set[Run] = set()  # they showed no loop
        self._looping: set[str] = set()
        self._tried: dict[str, Hashable] = {}  # what the last quick attempt on a group had to go on

    def prove(self, group: list[str], budget: Budget, thorough: bool = True) -> None:
        """Unless `thorough`, seek no lemma and no rare measure."""
        if self._kernel.claims.concluded(Ends(group[0])) or not self._looping.isdisjoint(group):
            return
        kernel, start = self._kernel, self._kernel.smt.spent()
        procedures = [kernel.procedures[name] for name in group]
        obvious = self._obvious(procedures)
        plain = {p.name: quantities.plain(kernel, p) for p in procedures}
        if (tried := (budget, obvious, *map(tuple, plain.values()))) != self._tried.get(group[0]):
            self._tried[group[0]] = tried
            if obvious and self._descends(obvious, (), budget):
                return
            if self._search(plain, (), budget) or self.find_loop(group):
                return
        if not thorough or self._is_spent():
            return
        sources = self._computing_arguments(group)
        if lemmas := self._bounds.of(sources):
            stated = obvious and self._descends(obvious, lemmas, budget)
            if stated or self._search(plain, lemmas, budget):
                return
        more = {p.name: plain[p.name] + quantities.derived(kernel, p) for p in procedures}
        if (more != plain and self._search(more, lemmas, budget)) or self.find_loop(group):
            return
        if kernel.smt.spent() - start > budget.effort:
            return  # a disorder is the measure of simple sorts, on which the above fails fast
        disorders = {p.name: quantities.disorders(kernel, p) for p in procedures}
        if any(disorders.values()) and not self._is_spent():
            self._search(disorders, self._reorderings.of(sources), budget)

    def inherit_loop(self, group: list[str]) -> None:
        """Look for inputs on which a group runs into a known loop, or into one through a lambda."""
        reached = reachable(self._kernel.callees, group)
        applies = any(self._kernel.procedures[name].applies for name in reached)
        if applies or not self._looping.isdisjoint(reached):
            self.find_loop(group)

    def find_loop(self, names: Sequence[str]) -> bool:
        """Run procedures on the inputs that are under suspicion, and on small ones."""
        runs = [run for run in self._suspects if run.procedure in names]
        for name in names:
            sorts = [each.sort for each in self._kernel.procedures[name].parameters]
            inputs = _small_inputs(sorts, self._kernel.datatypes)
            runs[:0] = (Run(name, args) for args in islice(inputs, _SMALL_INPUTS))
        for run in runs:
            if run.procedure in self._looping or run in self._harmless:
                continue
            if not (stack := self._machine.loop(run, _TRIAL_FUEL)):
                self._harmless.add(run)
            else:
                self.loops.append(run)
                self._looping.update(each.procedure for each in stack)
        return not self._looping.isdisjoint(names)

    def _is_spent(self) -> bool:
        return self._effort < inf and self._kernel.smt.spent() > self._effort

    def _obvious(self, procedures: list[Procedure]) -> Ranking:
        """The stated measures, or the size of a parameter of which each call passes a part."""
        stated = [quantities.stated(self._kernel, each) for each in procedures]
        if all(stated):
            length = max(map(len, stated))
            padded = (terms + (lit(0),) * (length - len(terms)) for terms in stated)
            return tuple(Measure(p.name, terms) for p, terms in zip(procedures, padded))
        procedure, *others = procedures
        calls = [each for _, each in procedure.calls() if each.procedure == procedure.name]
        for position, parameter in enumerate(() if others else procedure.parameters):
            if all(_is_part(each.args[position], parameter, procedure) for each in calls):
                return (Measure(procedure.name, (quantities.as_integer(parameter),)),)
        return ()

    def _descends(self, ranking: Ranking, lemmas: tuple[Guarantee, ...], budget: Budget) -> bool:
        for name, positions in self._recursive_calls(ranking):
            with self._kernel.follow(Follow(name, lemmas, ranking)) as frame:
                unfolder = Unfolder(frame, self._prices)
                for position in positions:
                    unfolder.advance(position)
                    if unfolder.prove(budget) != "proved":
                        return False
        return True

    def _search(
        self, terms: Mapping[str, Sequence[Term]], lemmas: tuple[Guarantee, ...], budget: Budget
    ) -> bool:
        search = RankingSearch(terms, self._smt)
        samples: list[Sample] = []
        ranking: Ranking | None = tuple(Measure(name, (lit(0),)) for name in terms)
        shallow = budget._replace(depth=min(budget.depth, _SAMPLE_DEPTH + budget.depth // 8))
        for _ in range(_MOST_GUESSES + 2 * len(terms)):
            if ranking is None or self._is_spent():
                break
            if (new := self._samples(ranking, terms, lemmas, shallow)) is None:
                break
            if not new:
                return self._descends(ranking, lemmas, budget)
            samples += new
            ranking = search.ranking(samples)
        return False

    def _samples(
        self,
        ranking: Ranking,
        terms: Mapping[str, Sequence[Term]],
        lemmas: tuple[Guarantee, ...],
        budget: Budget,
    ) -> list[Sample] | None:
        """A sample of each call at which the ranking may not fall; `None` if that is too hard."""
        samples = []
        for name, positions in self._recursive_calls(ranking):
            with self._kernel.follow(Follow(name, lemmas, ranking)) as frame:
                unfolder = Unfolder(frame, self._prices)
                for position in positions:
                    unfolder.advance(position)
                    invoke = frame.procedure.instructions[position]
                    assert isinstance(invoke, Invoke)
                    inputs = unfolder.observe(frame.procedure.parameters)
                    before = unfolder.observe(terms[name])
                    after = unfolder.observe(terms[invoke.procedure], entered=True)
                    outcome = unfolder.prove(budget)
                    if outcome == "too hard":
                        return None
                    if outcome == "open":
                        old, new = unfolder.model(before), unfolder.model(after)
                        if None in old + new:
                            return None
                        samples.append(Sample(name, old, invoke.procedure, new))
                        self._suspects[Run(name, unfolder.model(inputs))] = None
        return samples

    def _recursive_calls(self, ranking: Ranking) -> Iterator[tuple[str, list[int]]]:
        places = self._kernel.recursive_calls(self._kernel.group[ranking[0].procedure])
        for name, _ in ranking:
            yield name, [position for owner, position in places if owner == name]

    def _computing_arguments(self, group: list[str]) -> list[str]:
        """The procedures that the arguments of recursive calls come from, and their callees."""
        found: dict[str, None] = {}
        for name, position in self._kernel.recursive_calls(group):
            procedure = self._kernel.procedures[name]
            args = operands(procedure.instructions[position])[1:]
            found.update((invoke.procedure, None) for invoke in cone(procedure, args))
        computing = {
            procedure.name: [
                each.procedure
                for each in procedure.body
                if isinstance(each, Invoke) and each.role == "value"
            ]
            for procedure in self._kernel.code.procedures
        }
        needed = reachable(computing, found)
        return list(dict.fromkeys(each for name in needed for each in self._kernel.group[name]))


def _is_part(term: Term, whole: Var, procedure: Procedure) -> bool:
    while isinstance(term, Var) and isinstance(definition := procedure.definitions.get(term), Let):
        term = definition.term
        if isinstance(term, App) and term.op.startswith(SELECT) and (term := term.args[0]) == whole:
            return True
    return False


def _small_inputs(
    sorts: Sequence[Sort], datatypes: dict[Sort, Datatype]
) -> Iterator[tuple[Value, ...]]:
    seen = set()
    for depth in range(4):
        for args in islice(
            product(*(small_values(s, depth, datatypes) for s in sorts)), _SMALL_INPUTS
        ):
            if args not in seen:
                seen.add(args)
                yield args

"""True atoms of predicates, solutions of clause bodies, and quick tests of conjectures."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from random import Random

from chcc.ir.evaluate import Table, Value
from chcc.ir.module import Call, Clause, Mode, Module
from chcc.ir.sorts import Sort
from chcc.ir.terms import Var
from chcc.passes.sampling.corpus import POOL_SIZE, InputCorpus
from chcc.passes.sampling.queries import Query
from chcc.passes.sampling.runner import Row, Runner
from chcc.passes.sampling.values import Values, size_of

_STEPS_PER_TRY = 150  # on average: a search stops early if its runs are much longer
_RETRIES = 4  # draws for the input that a premise rejected, before all are drawn afresh
_TRIES_PER_SOLUTION = 12
_NESTING = 20  # how far down the call graph bottom-up derivation starts
_LARGEST = 200  # constructors in a derived atom


class Sampler:
    """A source of sample runs. The same seed and the same questions give the same answers."""

    def __init__(
        self,
        module: Module,
        modes: Mapping[str, Mode] | None = None,
        seed: int = 0,
        tables: Sequence[Table] = (),
    ) -> None:
        self.module = module
        self.runner = Runner(module, modes, tables=tables, seed=seed)
        self.modes = self.runner.modes
        self.values = Values(module, seed)
        self._rng = Random(seed)
        self.corpus = InputCorpus(self.runner, self.values, self._rng)
        self._atoms: dict[str, tuple[int, list[Row]]] = {}

    def extend(self, module: Module, modes: Mapping[str, Mode] | None = None) -> None:
        """Move to a module with more predicates. The old ones must mean what they did."""
        self.module = module
        self.runner.extend(module, modes)
        self.values.extend(module)

    def atoms(self, predicate: str, count: int) -> list[Row]:
        """Up to `count` distinct true atoms, as whole argument tuples, the small ones first."""
        return self._atoms_of(predicate, count, _NESTING)

    def solutions(self, clause: Clause, count: int) -> list[dict[Var, Value]]:
        """Up to `count` distinct assignments to the clause's variables that satisfy its body."""
        rows = self._rows(Query(self.runner, clause), count)
        return [dict(zip(clause.variables, row)) for row in rows]

    def falsify(self, clause: Clause, tries: int = 100) -> dict[Var, Value] | None:
        """A solution of the body of a conjectured lemma, if one turns up."""
        query = Query(self.runner, clause)
        for _ in self.search(query, tries):
            if query.found:
                return dict(zip(clause.variables, query.found[0]))
        return None

    def search(self, query: Query, tries: int, breadth: int = POOL_SIZE) -> Iterator[int]:
        """Run the query on ever larger inputs, and give the stage that each run reached.

        The inputs come from the first `breadth` values of each sort's pool.
        """
        sorts, runner, random = query.sorts, self.runner, self._rng.random
        if not all(self.corpus.first(sort, 1) for sort in sorts):
            return
        last_step = runner.steps + tries * _STEPS_PER_TRY + runner.fuel
        inputs: list[Value] = [None] * len(sorts)
        pools: list[list[Value]] = []
        reach = stage = retries = 0
        for number in range(tries if sorts else 1):
            if number >= reach // 2 and reach < breadth:
                reach = min(max(2 * reach, 2), breadth)
                pools = [self.corpus.first(sort, reach) for sort in sorts]
            retries = retries + 1 if 1 < stage <= len(sorts) and retries < _RETRIES else 0
            for position in range(stage - 1 if retries else 0, len(sorts)):
                pool = pools[position]
                inputs[position] = pool[int(random() * len(pool)) if number else 0]
                if position and random() < 0.1:
                    other = int(random() * position)
                    if sorts[other] == sorts[position]:
                        inputs[position] = inputs[other]
            stage = query.run(inputs)
            yield stage
            if runner.exhausted:
                if runner.steps > last_step:
                    return
                pools = [pool[: max(len(pool) * 2 // 3, 3)] for pool in pools]

    def _atoms_of(self, predicate: str, count: int, nesting: int) -> list[Row]:
        asked, found = self._atoms.get(predicate, (0, []))
        if asked < count:
            sorts = self.module.predicate[predicate].sorts
            args = tuple(Var(f"A{position}", sort) for position, sort in enumerate(sorts))
            query = Query(self.runner, Clause(None, calls=(Call(predicate, args),)))
            found = self._rows(query, count)
            self._atoms[predicate] = count, found  # recursive clauses build on these
            if len(found) <= count // 2 and nesting:
                self._derive(predicate, found, count, nesting - 1)
        return found[:count]

    def _any(self, sort: Sort) -> Value:
        return self._rng.choice(self.corpus.first(sort, 32))

    def _rows(self, query: Query, count: int) -> list[Row]:
        found: dict[Row, None] = {}
        for _ in self.search(query, count * _TRIES_PER_SOLUTION, max(POOL_SIZE, 2 * count)):
            rows = query.found
            found.update(dict.fromkeys(rows if len(rows) < 3 else self._rng.sample(rows, 2)))
            if len(found) >= count:
                break
        return list(islice(found, count))

    def _derive(self, predicate: str, found: list[Row], count: int, nesting: int) -> None:
        """Add atoms bottom-up: apply a clause to known atoms of the predicates that it calls."""
        appliers = []
        for clause in self.module.clauses_of[predicate]:
            assert clause.head
            premises = [
                found
                if call.predicate == predicate
                else self._atoms_of(call.predicate, count, nesting)
                for call in clause.calls
            ]
            given = [arg for call in clause.calls for arg in call.args]
            appliers.append((Query(self.runner, clause, given), premises, clause.head.args))
        seen = set(found)
        for _ in range(count * _TRIES_PER_SOLUTION // 2 if appliers else 0):
            query, premises, head = self._rng.choice(appliers)
            if len(found) >= count:
                return
            if not all(premises) or not all(self.corpus.first(sort, 1) for sort in query.sorts):
                continue
            # Recent atoms are the likeliest to lead somewhere new.
            atoms = [rows[-1 - int(self._rng.random() ** 3 * len(rows))] for rows in premises]
            query.run([*map(self._any, query.sorts), *(value for row in atoms for value in row)])
            for row in query.found[:1]:
                values = dict(zip(query.clause.variables, row))
                atom = tuple(values[variable] for variable in head)
                if atom not in seen and size_of(("", *atom), _LARGEST) < _LARGEST:
                    seen.add(atom)
                    found.append(atom)

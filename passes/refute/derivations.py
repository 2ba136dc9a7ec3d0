"""Puts ground instances in the order of a derivation."""

from collections.abc import Iterable, Mapping

from chcc.ir.evaluate import Instance
from chcc.ir.module import Call, Module
from chcc.passes.sampling.queries import Query
from chcc.passes.sampling.runner import FUEL, Row, Runner

GroundAtom = tuple[str, Row]

_FUEL = 100 * FUEL  # the first run may have found much in memory, which this one has to derive


class Recorder:
    """Repeats a run that succeeded, this time noting how each atom came about."""

    def __init__(self, runner: Runner) -> None:
        self._module = runner.rules.module
        self._runner = Runner(self._module, runner.modes, _FUEL, True, runner.tables, runner.seed)

    def atom(self, predicate: str, args: Row) -> list[Instance] | None:
        """The derivation of a true atom."""
        runner = self._runner
        if self._module.predicate[predicate].unknown:
            return []
        runner.run(predicate, tuple(args[position] for position in runner.modes[predicate]))
        last = runner.derivations.get((predicate, args))
        return last and _derivation(self._module, last, runner.derivations)

    def query(self, index: int, inputs: Row) -> list[Instance] | None:
        """The derivation that ends in a clause, given the inputs of its `Query`."""
        query = Query(self._runner, self._module.clauses[index])
        query.run(inputs)
        if not query.found:
            return None
        return _derivation(self._module, Instance(index, query.found[0]), self._runner.derivations)


def _facts(module: Module, instance: Instance, calls: Iterable[Call]) -> list[GroundAtom]:
    values = dict(zip(module.clauses[instance.clause].variables, instance.values))
    return [
        (call.predicate, tuple([values[arg] for arg in call.args]))
        for call in calls
        if not module.predicate[call.predicate].unknown
    ]


def _derivation(
    module: Module, last: Instance, source: Mapping[GroundAtom, Instance]
) -> list[Instance]:
    """`last`, after the instances that it rests on. `source` must be free of cycles."""
    ordered: list[Instance] = []
    seen: set[GroundAtom] = set()
    pending = [(last, iter(_facts(module, last, module.clauses[last.clause].calls)))]
    while pending:
        instance, premises = pending[-1]
        fact = next((fact for fact in premises if fact not in seen), None)
        if fact is None:
            ordered.append(instance)
            pending.pop()
        else:
            seen.add(fact)
            premise = source[fact]
            calls = module.clauses[premise.clause].calls
            pending.append((premise, iter(_facts(module, premise, calls))))
    return ordered


def without_repeats(module: Module, instances: list[Instance]) -> list[Instance]:
    """A derivation in which each atom is derived once, from one that is a whole tree."""
    source: dict[GroundAtom, Instance] = {}
    for instance in instances:
        if head := module.clauses[instance.clause].head:
            source.setdefault(_facts(module, instance, [head])[0], instance)
    return _derivation(module, instances[-1], source)

"""Chooses the unknown functions so that the axioms survive sample runs."""

from collections.abc import Mapping, Sequence

from chcc.ir.evaluate import Point, Table
from chcc.ir.module import Module
from chcc.ir.unknowns import constrained
from chcc.passes.sampling.functions import mirrored, well_known
from chcc.passes.sampling.samples import Sampler
from chcc.passes.sampling.values import Values

_TRIES = 80  # runs that an axiom must survive
_MOST_TESTS = 250  # of one choice against its axioms


def fitting_sampler(module: Module, seed: int = 0) -> Sampler:
    """A sampler whose unknown functions seem to meet the axioms, as far as it finds such."""
    search = TableSearch(module, {}, seed)
    tables = [t for group in search.groups() for t in search.fit(group, randomly=True) or ()]
    return Sampler(module, seed=seed, tables=tables)


class TableSearch:
    """Backtracks over well-known functions. The tables must have the given `points`."""

    def __init__(
        self, module: Module, points: Mapping[str, Sequence[Point]], seed: int = 0
    ) -> None:
        self._module, self._points, self._seed = module, points, seed
        self._about = {a: names for a, names in constrained(module).items() if not a.witness}
        self._values = Values(module)
        self._tests = 0

    def groups(self) -> list[list[str]]:
        """The functions that axioms or points say something about, linked by the axioms."""
        groups = [[name] for name in self._points]
        for names in filter(None, self._about.values()):
            linked = [group for group in groups if not set(group).isdisjoint(names)]
            merged = dict.fromkeys([*(name for group in linked for name in group), *names])
            groups = [*(group for group in groups if group not in linked), list(merged)]
        return groups

    def fit(self, group: Sequence[str], randomly: bool = False) -> list[Table] | None:
        """Tables for a group. With `randomly`, a function that may as well be random gets none."""
        self._tests = 0
        return self._extend(group, [], {}, randomly)

    def _extend(
        self, group: Sequence[str], tables: list[Table], chosen: dict[str, None], randomly: bool
    ) -> list[Table] | None:
        if len(chosen) == len(group):
            return tables
        name = group[len(chosen)]
        chosen = {**chosen, name: None}
        due = [a for a, names in self._about.items() if name in names and chosen.keys() >= {*names}]
        options = [[table] for table in self._candidates(name, varied=randomly and bool(due))]
        for option in [[], *options] if randomly else options:
            self._tests += bool(due)
            if self._tests > _MOST_TESTS:
                break
            sampler = Sampler(self._module, seed=self._seed, tables=tables + option)
            if all(sampler.falsify(axiom.clause, _TRIES) is None for axiom in due):
                found = self._extend(group, tables + option, chosen, randomly)
                if found is not None:
                    return found
        return None

    def _candidates(self, name: str, varied: bool) -> list[Table]:
        """Those with the fewest exceptions first. Each seed starts elsewhere."""
        points = tuple(self._points.get(name, ()))
        predicate = self._module.predicate[name]
        known = well_known(self._module, predicate, self._values)
        start = self._seed % len(known) if known else 0
        is_free = not any(name in names for names in self._about.values())
        order = known[::-1] if is_free else known[start:] + known[:start]
        if varied:
            families = (mirrored(self._module, predicate, t, self._values) for t in order)
            order = [each for pair in zip(families, order) for each in pair if each]
        return sorted((Table(name, points, default) for default in order), key=_exceptions)


def _exceptions(table: Table) -> int:
    return sum(point.results != table.by_default(point.inputs) for point in table.points)

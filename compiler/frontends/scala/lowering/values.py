"""Symbolic data: building it, taking it apart, comparing it, and matching it with patterns."""

from collections.abc import Sequence
from itertools import count, islice
from typing import TypeAlias

from chcc.frontends.scala import core
from chcc.frontends.scala.lowering.paths import Env, Path, Shape
from chcc.frontends.scala.lowering.sorts import Sorts
from chcc.frontends.scala.places import unsupported
from chcc.frontends.scala.types import Class, Known, Type
from chcc.ir import terms
from chcc.ir.terms import App, Term, Var

Outcomes: TypeAlias = list[tuple[Term, Path]]
# A pattern whose constructors fit: its variables, and the condition that its literals add.
Fit: TypeAlias = tuple[Env, Term] | None

_MOST_FORKS = 20_000  # in one function or obligation
_LARGEST_TERM = 12  # a larger value gets a variable, lest sharing blow it up


def _is_large(term: Term) -> bool:
    return isinstance(term, App) and any(islice(terms.subterms(term), _LARGEST_TERM, None))


class TooManyPaths(Exception):
    """More than a first try was allowed."""


class Values:
    def __init__(self, sorts: Sorts) -> None:
        self.sorts = sorts
        self._forks = self._allowed = 0

    def start(self, allowed: int = _MOST_FORKS) -> Path:
        self._forks, self._allowed = 0, allowed
        return Path(count())

    def fork(self, path: Path) -> Path:
        path.narrow()
        self._forks += 1
        if self._forks > _MOST_FORKS:
            what = f"code with over {_MOST_FORKS} paths"
            raise unsupported(what, self.sorts.place, "move some of it into functions")
        if self._forks > self._allowed:
            raise TooManyPaths
        return path.copy()

    def fresh(self, hint: str, type_: Type, path: Path) -> Var:
        if isinstance(type_, Known) and type_.cls.is_tuple:
            parts = [self.fresh(hint, arg, path) for arg in type_.cls.field_types()]
            return self.construct(type_.cls, parts, type_, path)
        return path.variable(hint, self.sorts.of(type_))

    def share(self, term: Term, type_: Type, path: Path) -> Term:
        return path.name(term, self.sorts.of(type_)) if _is_large(term) else term

    def atom(self, term: Term, type_: Type, path: Path) -> Term:
        return path.name(term, self.sorts.of(type_)) if isinstance(term, App) else term

    def bind(self, local: core.Local, value: Term, env: Env, path: Path) -> Env:
        value = self.share(value, local.type, path)
        if local.name:
            path.values[value, local.type] = None
            if isinstance(value, Var):
                path.names.setdefault(value, local.name)
        return {**env, local: value}

    def construct(self, cls: Class, args: Sequence[Term], type_: Type, path: Path) -> Var:
        sort = self.sorts.of(type_)
        sorts = map(self.sorts.of, cls.field_types())
        shape = Shape(cls, tuple(map(path.name, args, sorts)))
        if (sort, shape) not in path.shared:
            subject = path.variable("t", sort)
            path.shape(subject, self.sorts.cases[sort][cls], shape, built=True, test=False)
        return path.shared[sort, shape][0]

    def split(self, value: Term, path: Path) -> list[tuple[Class, list[Term], Path]]:
        """One path for each constructor that the value may have."""
        assert isinstance(value, Var)
        if known := path.shapes.get(value):
            fields = [path.meanings.get(field, field) for field in known.fields]
            kept = [old if _is_large(new) else new for old, new in zip(known.fields, fields)]
            return [(known.cls, kept, path)]
        cases = self.sorts.cases[value.sort]
        found: list[tuple[Class, list[Term], Path]] = []
        for cls, constructor in zip(cases, self.sorts.datatypes[value.sort].constructors):
            branch = self.fork(path) if len(cases) > 1 else path
            shape = Shape(cls, tuple(branch.variable(*field) for field in constructor.fields))
            branch.shape(value, constructor.name, shape, built=False, test=len(cases) > 1)
            found.append((cls, list(shape.fields), branch))
        return found

    def flatten(self, value: Term, type_: Type, path: Path, hint: str = "v") -> list[Var]:
        if isinstance(type_, Known) and type_.cls.is_tuple:
            ((_, fields, _),) = self.split(value, path)
            pairs = zip(fields, type_.cls.field_types())
            return [part for pair in pairs for part in self.flatten(*pair, path, hint)]
        return [path.name(value, self.sorts.of(type_), hint)]

    def assemble(self, parts: list[Var], type_: Type, path: Path) -> Var:
        """Undo `flatten`, using up the first of `parts`."""
        if isinstance(type_, Known) and type_.cls.is_tuple:
            fields = [self.assemble(parts, arg, path) for arg in type_.cls.field_types()]
            return self.construct(type_.cls, fields, type_, path)
        return parts.pop(0)

    def equal(self, left: Term, right: Term, path: Path) -> Outcomes:
        """Compare by constructors where they are known, or where one side is a constant."""
        shapes = [path.shapes.get(side) for side in (left, right) if isinstance(side, Var)]
        known = [shape for shape in shapes if shape]
        simple = any(not shape.fields or shape.cls.is_tuple for shape in known)
        if left == right or not (simple or len(known) == 2):
            return [(terms.eq(left, right), path)]
        outcomes: Outcomes = []
        for cls, ours, first in self.split(left, path):
            for other, theirs, second in self.split(right, first):
                partial: Outcomes = [(terms.lit(cls is other), second)]
                for pair in zip(ours, theirs) if cls is other else ():
                    partial = [
                        (terms.and_(so_far, same), after)
                        for so_far, before in partial
                        for same, after in self.equal(*pair, before)
                    ]
                outcomes += partial
        return outcomes

    def fit(
        self, pattern: core.Pattern, value: Term, env: Env, path: Path
    ) -> list[tuple[Fit, Path]]:
        """Try a pattern, on a path for each constructor that it has to tell apart."""
        outcomes: list[tuple[Fit, Path]] = []
        if pattern.cls:
            for cls, fields, branch in self.split(value, path):
                fits = cls is pattern.cls
                outcomes += self._all(pattern, fields, env, branch) if fits else [(None, branch)]
        elif pattern.options:
            outcomes = [(None, path)]
            for option in pattern.options:
                outcomes = [
                    each for fit, p in outcomes for each in self._or(fit, option, value, env, p)
                ]
        else:
            test = (
                terms.eq(value, terms.lit(pattern.equals.value)) if pattern.equals else terms.TRUE
            )
            outcomes = [((env, test), path)]
        if local := pattern.local:
            return [
                (fit and (self.bind(local, value, fit[0], p), fit[1]), p) for fit, p in outcomes
            ]
        return outcomes

    def _all(
        self, pattern: core.Pattern, fields: list[Term], env: Env, path: Path
    ) -> list[tuple[Fit, Path]]:
        failed: list[tuple[Fit, Path]] = []
        fitting: list[tuple[Env, Term, Path]] = [(env, terms.TRUE, path)]
        for part, field in zip(pattern.fields, fields):
            tried = [(t, each) for e, t, p in fitting for each in self.fit(part, field, e, p)]
            failed += [(None, after) for _, (fit, after) in tried if fit is None]
            fitting = [(fit[0], terms.and_(t, fit[1]), after) for t, (fit, after) in tried if fit]
        return [((bound, test), after) for bound, test, after in fitting] + failed

    def _or(
        self, earlier: Fit, option: core.Pattern, value: Term, env: Env, path: Path
    ) -> list[tuple[Fit, Path]]:
        if earlier is None:
            return self.fit(option, value, env, path)
        bound, test = earlier
        if test == terms.TRUE:
            return [(earlier, path)]
        tried = self.fit(option, value, env, path)
        return [((bound, terms.or_(test, fit[1])) if fit else earlier, p) for fit, p in tried]

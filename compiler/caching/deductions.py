"""Keeps the steps about each procedure, and takes them again after an edit.

Steps are kept under two keys. If nothing under the procedure has changed, they will do. If only
its own text is the same, they often still do, since a proof seldom looks into all that it calls.
"""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from chcc.caching.digests import Digests, Part, stem
from chcc.caching.entries import DAMAGE, from_json, to_json
from chcc.caching.store import Store
from chcc.ir.procedures import CALL, Procedure, callee_of
from chcc.ir.terms import SELECT, App, Term, Var
from chcc.passes.kernel.contracts.frame import Frame
from chcc.passes.kernel.contracts.kernel import ContractKernel
from chcc.passes.kernel.contracts.outline import Outline
from chcc.passes.kernel.contracts.steps import (
    Conclude,
    Follow,
    Guarantee,
    Instantiate,
    Measure,
    Move,
)
from chcc.passes.kernel.smt import KERNEL_EFFORT, SmtError
from chcc.passes.kernel.steps import Rejected

_DOUBTFUL_EFFORT = 3_000_000  # of one query, where something under the procedure has changed
_MOST_FAILURES = 2  # in one step


class Deductions:
    def __init__(self, store: Store, digests: Digests) -> None:
        self._store, self._digests = store, digests
        self._kept: dict[str, list[Follow]] = {}
        self._count = 0

    def keep(self, outline: Outline, log: Sequence[Follow], known: bool) -> None:
        """`log` only grows. With `known`, what is new in it came from the cache."""
        new, self._count = log[self._count :], len(log)
        for step in new:
            self._kept.setdefault(step.procedure, []).append(step)
        for name in dict.fromkeys(step.procedure for step in new):
            deep, shallow = self._keys(name)
            if not known or self._store.read(deep) is None:
                cone = _Cone(outline, self._digests, name)
                entry = [
                    to_json(cone.anonymous(s), Follow) for s in dict.fromkeys(self._kept[name])
                ]
                self._store.write(deep, entry)
                self._store.write(shallow, entry)

    def restore(self, kernel: ContractKernel, names: Iterable[str], goals: Collection[str]) -> None:
        """Take the steps about these procedures, but for checks if none is of the `goals`."""
        for name in names:
            deep, shallow = self._keys(name)
            entry, effort = self._store.read(deep), KERNEL_EFFORT
            if entry is None:
                entry, effort = self._store.read(shallow), _DOUBTFUL_EFFORT
            if isinstance(entry, list):
                wanted = any(check.goal in goals for _, check in kernel.procedures[name].checks())
                cone = _Cone(kernel, self._digests, name)
                kernel.smt.set_effort(effort)
                for data in entry:
                    with suppress(Rejected, SmtError, *DAMAGE):
                        step = cone.named(from_json(data, Follow))
                        if wanted or step.ranking or step.lemmas:
                            _take(kernel, step)

    def _keys(self, name: str) -> tuple[str, str]:
        part = Part("procedure", name)
        return f"steps {self._digests.deep[part]}", f"steps like {self._digests.shallow[part]}"


def _take(kernel: ContractKernel, step: Follow) -> None:
    failures = 0
    with kernel.follow(replace(step, moves=())) as frame:
        for move in step.moves:
            failures += not _make(frame, move)
            if failures >= _MOST_FAILURES:
                return


def _make(frame: Frame, move: Move) -> bool:
    match move:
        case Conclude(premises, lemma):
            # A claim that was established when the proof was found may now be just a premise.
            every = list(frame.premises)
            tries = [premises] if set(premises).issuperset(every) else [premises, every]
            return any(frame.conclude(each, lemma) == "unsat" for each in tries)
        case Instantiate(call, values):
            bound = frame.calls[call].procedure.bound
            resorted = (
                value._replace(sort=variable.sort) if value.sort.kind == "data" else value
                for value, variable in zip(values, bound)
            )
            move = Instantiate(call, tuple(resorted))
    frame.apply(move)
    return True


class _Cone:
    """Names a procedure's callees by stem and rank, and their variables by position."""

    def __init__(self, outline: Outline, digests: Digests, root: str) -> None:
        self._outline, self._digests, self._root = outline, digests, root
        self._aliases: dict[str, str] = {}

    def anonymous(self, step: Follow) -> Follow:
        return self._translated(step, forth=True)

    def named(self, step: Follow) -> Follow:
        return self._translated(step, forth=False)

    def _translated(self, step: Follow, forth: bool) -> Follow:
        names = self._names(forth) if step.lemmas or step.ranking else {}

        def terms(name: str, given: Iterable[Term]) -> tuple[Term, ...]:
            procedure = self._outline.procedures[name if forth else names.get(name, name)]
            return tuple(self._term(each, procedure, names, forth) for each in given)

        lemmas = (Guarantee(names.get(n, n), *terms(n, [formula])) for n, formula in step.lemmas)
        ranking = (Measure(names.get(n, n), terms(n, measure)) for n, measure in step.ranking)
        return Follow("" if forth else self._root, tuple(lemmas), tuple(ranking), step.moves)

    def _names(self, forth: bool) -> dict[str, str]:
        if not self._aliases:
            ranks: dict[str, int] = {}
            for name in self._digests.under("procedure", [Part("procedure", self._root)]):
                ranks[stem(name)] = rank = ranks.get(stem(name), 0) + 1
                self._aliases[name] = f"{stem(name)} #{rank}"
        return self._aliases if forth else {alias: name for name, alias in self._aliases.items()}

    def _term(self, term: Term, owner: Procedure, names: dict[str, str], forth: bool) -> Term:
        """On the way back, sorts are worked out afresh: they may have other numbers now."""
        if isinstance(term, Var):
            own = owner.parameters + owner.results
            return term._replace(name=str(own.index(term))) if forth else own[int(term.name)]
        if not isinstance(term, App):
            return term
        args = tuple([self._term(arg, owner, names, forth) for arg in term.args])
        op, sort = term.op, term.sort
        if (callee := callee_of(term)) is not None:
            if callee in names:
                op = CALL + names[callee]
            elif not forth and callee.endswith(old := term.args[0].sort.name):  # a norm
                op = op.removesuffix(old) + args[0].sort.name
            sort = (
                sort if forth else self._outline.procedures[op.removeprefix(CALL)].results[0].sort
            )
        elif op.startswith(SELECT) and not forth:
            _, position, name = op.split(":", 2)
            sort = (
                self._outline.datatypes[args[0].sort].constructor(name).fields[int(position)].sort
            )
        return App(op, args, sort)

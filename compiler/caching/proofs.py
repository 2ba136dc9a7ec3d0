"""Keeps an engine's kernel steps, and takes them again on an edited program.

A step names a clause by a label, which any edit shifts. So an entry also says whose clause that
was, and which of its owner's. A replay first prunes the goals that have changed, and then leaves
out whatever was about the rest of the old program.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from chcc.caching.digests import Digests
from chcc.caching.entries import DAMAGE, Renaming, from_json, to_json
from chcc.caching.store import Store, digest
from chcc.ir.module import Module
from chcc.passes.findings import Proof
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.kernel.steps import (
    Certify,
    Derive,
    Narrow,
    Prune,
    Rejected,
    Replace,
    Retype,
    Revise,
    Solve,
    Step,
    Subsume,
)
from chcc.trusted.conclusions import with_lemmas


class Recorder:
    """Of one engine's proofs. Each tends to go on from the last, so it keeps its kernel."""

    def __init__(
        self, store: Store, digests: Digests, module: Module, given: Sequence[str]
    ) -> None:
        self._store, self._digests, self._given = store, digests, given
        self._module = with_lemmas(module, given)
        self._kernel: Kernel | None = None
        self._records: list[dict[str, Any]] = []
        self._goals: object = None

    def keep(self, proof: Proof) -> None:
        kernel = self._kernel
        if kernel is None or kernel.steps() != proof.steps[: len(kernel.log)]:
            kernel = self._kernel = Kernel(self._module)
            self._records = []
        for step in proof.steps[len(kernel.log) :]:
            record = {"step": to_json(step, Step), "clauses": _places(kernel, _labels(step))}
            if kernel.goals is not self._goals:  # the kernel has named the statements afresh
                self._goals = kernel.goals
                record["statements"] = [[goal, list(each)] for goal, each in kernel.goals.items()]
            kernel.apply(step)
            self._records.append(record)
        entry = {"names": self._digests.table, "given": self._given, "steps": self._records}
        self._store.write(f"proof {(name := digest(entry))}", entry)
        for goal in proof.goals:
            self._store.write(
                f"proof of {self._digests.table['goal'][goal]}", [len(proof.steps), name]
            )


def recall_proofs(
    store: Store, digests: Digests, module: Module, goals: Iterable[str], lemmas: Collection[str]
) -> Iterator[Proof]:
    """The longest come first, since they often contain the others."""
    users: dict[tuple[int, str], set[str]] = {}
    for goal in goals:
        match store.read(f"proof of {digests.table['goal'].get(goal)}"):
            case [int(length), str(name)]:
                users.setdefault((length, name), set()).add(goal)
    done: set[str] = set()
    for (_, name), wanted in sorted(users.items(), key=lambda item: item[0], reverse=True):
        if not wanted <= done:
            with suppress(Rejected, *DAMAGE):
                proof = _replayed(store.read(f"proof {name}"), digests, module, lemmas)
                done.update(proof.goals)
                yield proof


def _replayed(entry: Any, digests: Digests, module: Module, lemmas: Collection[str]) -> Proof:
    rename = Renaming(entry["names"], digests.table)
    given = tuple(goal for goal in dict.fromkeys(rename(entry["given"])) if goal in lemmas)
    kernel = Kernel(with_lemmas(module, given))
    same = tuple(rename.goals.values())
    if not rename.is_whole:
        kernel.apply(Prune(same))
    for record in entry["steps"]:
        for goal, statements in record.get("statements", ()):
            now = kernel.goals.get(rename.goals.get(goal, goal), ())
            rename.names.update(zip(statements, now))
        labels = {old: _label(kernel, *place) for old, *place in rename(record["clauses"])}
        if step := _remaining(from_json(rename(record["step"]), Step), labels, kernel):
            with suppress(Rejected):
                kernel.apply(step)
    # A goal that is given has no clause here, so the kernel would call it proved.
    proved = tuple(goal for goal in same if goal not in given and kernel.proved(goal))
    return Proof(proved, kernel.steps(), given=given)


def _labels(step: Step) -> list[int]:
    match step:
        case Derive(label):
            return [label]
        case Solve(_, labels):
            return list(labels)
        case Revise(scripts):
            return [label for label, _ in scripts]
        case Subsume(clauses):
            return [label for each in clauses for label in (each.label, each.by)]
    return []


def _places(kernel: Kernel, labels: list[int]) -> list[list[object]]:
    """Each label, whether its owner is a statement or a predicate, that owner, and its rank."""
    places: list[list[object]] = []
    for label in (label for label in labels if label in kernel.open):
        owner = kernel.open[label].statement or ""
        places.append([label, True, owner, kernel.labels(owner).index(label)])
    if others := set(labels).difference(kernel.open):
        for owner, clauses in kernel.theory.program.items():
            places += (
                [c.label, False, owner, n] for n, c in enumerate(clauses) if c.label in others
            )
    return places


def _label(kernel: Kernel, is_statement: bool, owner: str, rank: int) -> int | None:
    with suppress(LookupError):
        return (
            kernel.labels(owner)[rank] if is_statement else kernel.theory.program[owner][rank].label
        )
    return None


def _remaining(step: Step, labels: Mapping[int, int | None], kernel: Kernel) -> Step | None:
    """The step under today's labels, with only the parts that are about what is still there."""
    theory = kernel.theory
    new = {old: label for old, label in labels.items() if label is not None}
    exists: Callable[[str], bool] = theory.predicates.__contains__
    match step:
        case Derive(label, script):
            return Derive(new[label], script) if label in new else None
        case Solve(model, closed):
            model = tuple(entry for entry in model if exists(entry.predicate))
            closed = tuple(new[label] for label in closed if label in new)
            return Solve(model, closed) if closed else None
        case Revise(scripts, axioms):
            scripts = tuple((new[label], script) for label, script in scripts if label in new)
            return Revise(scripts, tuple(each for each in axioms if each[0] in kernel.axioms))
        case Subsume(clauses):
            kept = (each for each in clauses if each.label in new and each.by in new)
            return Subsume(tuple(replace(c, label=new[c.label], by=new[c.by]) for c in kept))
        case Certify(modes):
            return step if all(exists(name) for name, _ in modes) else None
        case Narrow(positions, results):
            return Narrow(tuple(each for each in positions if exists(each[0])), results)
        case Replace(lemmas):
            stated = (name for name in lemmas if name in theory.statements)
            return Replace(tuple(filter(kernel.established, stated)))
        case Retype(sorts, unions):
            return Retype(
                *(tuple(s for s in row if s in theory.datatypes) for row in (sorts, unions))
            )
        case Prune(goals):
            present = {goal.name for goal in kernel.module().goals}
            return Prune(tuple(goal for goal in goals if goal in present))
    return step

"""Keeps counterexamples, with each clause named by its owner and its rank."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from chcc.caching.digests import KINDS, Digests, Kind, Part, owner_of
from chcc.caching.entries import DAMAGE, Renaming, from_json, to_json
from chcc.caching.store import Store
from chcc.ir.module import Module
from chcc.passes.findings import Countermodel


def keep_refutation(store: Store, digests: Digests, module: Module, model: Countermodel) -> None:
    refutation = model.refutation
    place = {
        n: (*owner, rank) for owner, own in _owned(module).items() for rank, n in enumerate(own)
    }
    entry = {
        "names": {kind: _under(digests, kind, refutation.goal) for kind in KINDS},
        "clauses": [place[instance.clause] for instance in refutation.instances],
        "model": to_json(model, Countermodel),
    }
    store.write(f"refutation of {digests.table['goal'][refutation.goal]}", entry)


def recall_refutations(
    store: Store, digests: Digests, module: Module, goals: Iterable[str]
) -> Iterator[Countermodel]:
    """They are not yet replayed."""
    owned = _owned(module)
    for goal in goals:
        entry = store.read(f"refutation of {digests.table['goal'].get(goal)}")
        with suppress(*DAMAGE):
            rename = Renaming(entry["names"], digests.table) if entry else None
            if rename:
                model = from_json(rename(entry["model"]), Countermodel)
                numbers = (
                    owned[Part(kind, goal if kind == "goal" else rename(owner))][rank]
                    for kind, owner, rank in entry["clauses"]
                )
                old = model.refutation
                instances = (each._replace(clause=n) for each, n in zip(old.instances, numbers))
                yield replace(model, refutation=old._replace(goal=goal, instances=tuple(instances)))


def _under(digests: Digests, kind: Kind, goal: str) -> dict[str, str]:
    return {name: digests.table[kind][name] for name in digests.under(kind, [Part("goal", goal)])}


def _owned(module: Module) -> dict[Part, list[int]]:
    found: dict[Part, list[int]] = {}
    for number, clause in enumerate(module.clauses):
        found.setdefault(owner_of(clause), []).append(number)
    return found

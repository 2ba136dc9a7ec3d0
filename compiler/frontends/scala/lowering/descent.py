"""Recognizes structural recursion, which makes a call safe to evaluate eagerly."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from chcc.frontends.scala.lowering.paths import Path
from chcc.ir.module import Call, Match, Predicate


class _Descent(NamedTuple):
    """A recursive call: for some of its arguments, the caller's parameter that it is a part of."""

    caller: str
    callee: str
    sources: dict[int, tuple[int, bool]]  # with whether the part is a proper one


def is_structural(rules: Sequence[tuple[Call, Path]], group: Mapping[str, Predicate]) -> bool:
    """Whether the summed size of some arguments falls at every call within a group."""
    descents = [each for head, path in rules for each in _descents(head, path, group)]
    measured = {
        name: {i for i in predicate.inputs or () if predicate.sorts[i].kind == "data"}
        for name, predicate in group.items()
    }
    singles = [{name: {i} for name in group} for i in sorted(set().union(*measured.values()))]
    while rising := [
        (callee, i)
        for caller, callee, sources in descents
        for i in measured[callee]
        if i not in sources or sources[i][0] not in measured[caller]
    ]:
        for callee, position in rising:
            measured[callee].discard(position)
    return any(all(_falls(each, m) for each in descents) for m in (measured, *singles))


def _falls(descent: _Descent, measured: Mapping[str, set[int]]) -> bool:
    positions = measured[descent.callee]
    parts = [descent.sources[i] for i in positions if i in descent.sources]
    distinct = {source for source, _ in parts} & measured[descent.caller]
    return len(distinct) == len(positions) and any(proper for _, proper in parts)


def _descents(head: Call, path: Path, group: Mapping[str, Predicate]) -> list[_Descent]:
    inputs = group[head.predicate].inputs or ()
    origins = {head.args[i]: (i, False) for i in inputs if head.args[i].sort.kind == "data"}
    found = []
    for item, given, outputs, *_ in path.steps:
        if isinstance(item, Match) and given == (item.subject,) and item.subject in origins:
            origins.update(dict.fromkeys(outputs, (origins[item.subject][0], True)))
        elif isinstance(item, Call) and item.predicate in group:
            data = ((i, arg) for i, arg in enumerate(given) if arg.sort.kind == "data")
            sources = {i: origins[arg] for i, arg in data if arg in origins}
            found.append(_Descent(head.predicate, item.predicate, sources))
    return found

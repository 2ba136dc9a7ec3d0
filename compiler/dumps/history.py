"""Follows each declaration and clause through the stages of a pipeline."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from chcc.dumps.steps import describe
from chcc.ir.module import Axiom, Clause, Goal, Module, Predicate, Slice, Statement
from chcc.ir.sorts import Datatype
from chcc.ir.text.printer import Item, items, print_item
from chcc.passes.kernel.kernel import Entry


@dataclass
class Record:
    """One version of an item."""

    text: str
    stage: int  # the first that has it
    line: int | None  # of the source
    label: int | None = None  # of a clause
    rules: list[str] = field(default_factory=list)  # that made it from its parents
    parents: list[int] = field(default_factory=list)  # labels


class Change(NamedTuple):
    """A record that a pass removed, and those that took its place. Either may be missing."""

    old: int | None
    new: list[int]


class Stage(NamedTuple):
    """The numbers are positions in `History.records`."""

    listing: list[int]
    changes: list[Change]


class History:
    def __init__(self, file: str) -> None:
        self.records: list[Record] = []
        self._file = file
        self._stages = 0
        self._numbers: dict[Item, int] = {}
        self._previous: dict[int, Item] = {}
        self._made_by: dict[int, Entry] = {}
        self._shown: dict[int, Clause] = {}

    def add(self, module: Module, log: Sequence[Entry]) -> Stage:
        """The next stage: `module`, which the steps of `log` made from the last one."""
        self._made_by.update((label, entry) for entry in log for label in entry.children)
        clauses = (*(statement.clause for statement in module.statements), *module.clauses)
        self._shown.update((c.label, c) for c in clauses if c.label is not None)
        numbered = [(self._number(item), item) for item in items(module)]
        current = dict(numbered)
        changes = self._changes(current)
        self._previous = current
        self._stages += 1
        return Stage([number for number, _ in numbered], changes)

    def _changes(self, current: dict[int, Item]) -> list[Change]:
        """What was replaced or added, in the order of the text, and then what was only removed."""
        removed = {_identity(item): n for n, item in self._previous.items() if n not in current}
        changes: dict[int, Change] = {}
        for number, item in current.items():
            if number not in self._previous:
                parents = self.records[number].parents if isinstance(item, Clause) else ()
                candidates = (_identity(item), *parents)
                old = next((removed[key] for key in candidates if key in removed), None)
                changes.setdefault(number if old is None else old, Change(old, [])).new.append(
                    number
                )
        gone = (n for n in self._previous if n not in current and n not in changes)
        return [*changes.values(), *(Change(number, []) for number in gone)]

    def _number(self, item: Item) -> int:
        if item not in self._numbers:
            self._numbers[item] = len(self.records)
            self.records.append(self._record(item))
        return self._numbers[item]

    def _record(self, item: Item) -> Record:
        subject = item.clause if isinstance(item, Statement | Axiom) else item
        span = None if isinstance(subject, Datatype | Slice) else subject.span
        line = span.line if span and span.file == self._file else None
        record = Record(print_item(item, self._file), self._stages, line)
        if isinstance(subject, Clause) and subject.label is not None:
            record.label = subject.label
            record.rules, parents = self._ancestry(subject.label)
            # A step that rewrites many clauses at once does not say which came from which.
            record.parents = [n for n in parents if self._shown[n].span == span] or parents
        return record

    def _ancestry(self, label: int) -> tuple[list[str], list[int]]:
        """The rules that made a clause from its nearest ancestors that some stage shows."""
        rules: list[str] = []
        parents: list[int] = []
        pending = [label]
        for ancestor in pending:
            if entry := self._made_by.get(ancestor):
                rules.insert(0, describe(entry.step))
                for parent in entry.parents:
                    found = parents if parent in self._shown else pending
                    if parent not in found:
                        found.append(parent)
        return list(dict.fromkeys(rules)), parents


def _identity(item: Item) -> Hashable:
    """What stays the same when a pass revises an item."""
    match item:
        case Predicate(name) | Goal(name) | Axiom(name) | Statement(name):
            return type(item).__name__, name
        case Datatype(sort):
            return sort
        case Slice(_, members):
            return "Slice", members[:1]
    return item.label

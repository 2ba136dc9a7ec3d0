"""Finds a script's goals, and names them."""

from collections.abc import Iterable

from chcc.frontends.conventions import numbered
from chcc.frontends.smtlib.blocks import Block
from chcc.frontends.smtlib.script import Assertion
from chcc.ir.module import Goal
from chcc.ir.names import NameSupply


class Goals:
    """One goal for each assertion and each name of `false` that heads a clause of it.

    It takes the assertion's label. Otherwise it is `goal` or `ff`, numbered if there are several.
    """

    def __init__(self, assertions: list[Assertion]) -> None:
        self.failures = failures = _failure_predicates(assertions)
        stems: dict[tuple[int, str | None], str] = {}
        for number, assertion in enumerate(assertions):
            for block in assertion.blocks:
                head = block.head.predicate if block.head else None
                if (head is None or head in failures) and not self.is_renaming(block):
                    stems[number, head] = assertion.label or head or "goal"
            if assertion.claims and all(block.head for block in assertion.blocks):
                stems[number, None] = assertion.label or "goal"
        if not stems and failures:  # no clause leads to them, which is still worth reporting
            number = next(n for n, assertion in enumerate(assertions) if assertion.claims)
            stems[number, None] = next(iter(failures))
        names = NameSupply()
        self.name = dict(zip(stems, numbered(list(stems.values()), ".", names)))
        # A function that does not terminate has a partial graph, which makes clauses vacuous.
        # A goal that can be neither proved nor refuted keeps the others from being proved.
        self.unproved = [
            Goal(names.fresh(f"{assertion.label}.terminates"), assertion.span)
            for assertion in assertions
            if assertion.unproved
        ]
        needs = tuple(goal.name for goal in self.unproved)
        self.all = [Goal(name, assertions[n].span, needs) for (n, _), name in self.name.items()]
        self.all += self.unproved

    def is_renaming(self, block: Block) -> bool:
        """Whether it only passes failure on, as `false :- ff` does."""
        return _passes_on(block) in self.failures


def _passes_on(block: Block) -> str | None:
    """`p`, if the block's whole body is the nullary atom `p`."""
    body = block.body
    if len(body.calls) == 1 and not (body.calls[0].args or body.constraints or block.unspecified):
        return body.calls[0].predicate
    return None


def _failure_predicates(assertions: Iterable[Assertion]) -> dict[str, None]:
    """The nullary predicates that are just other names for `false`, like `ff` in `false :- ff`."""
    feeds: dict[str, set[str | None]] = {}
    used_otherwise: set[str] = set()
    for assertion in assertions:
        for block in assertion.blocks:
            if name := _passes_on(block):
                feeds.setdefault(name, set()).add(block.head.predicate if block.head else None)
            else:
                used_otherwise.update(call.predicate for call in block.body.calls)
    found: dict[str, None] = {}
    fed_by: dict[str | None, list[str]] = {}
    for name, heads in feeds.items():
        for head in heads:
            fed_by.setdefault(head, []).append(name)
    pending: list[str | None] = [None]
    while pending:
        head = pending.pop()
        for name in fed_by.get(head, ()):
            feeds[name].discard(head)
            if not feeds[name] and name not in used_otherwise:
                found[name] = None
                pending.append(name)
    return found

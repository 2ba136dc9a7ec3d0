"""Shares independent pieces of work among processes."""

import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

from chcc.collector import keep_freed_memory
from chcc.proving.processes import Exit, Nursery

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_TICKET_BYTES = 4
_PATIENCE_SECONDS = 60.0


def map_in_processes(
    function: Callable[[_Item], _Result], items: Sequence[_Item], jobs: int
) -> list[_Result]:
    """`map` for a pure function that pickles. Each process takes the next item when it is free.

    An item on which a process fails is done again in this one, where its exception can be raised.
    """
    done: dict[int, _Result] = {}
    with tempfile.TemporaryFile(buffering=0) as tickets, Nursery() as nursery:
        tickets.write(b"".join(number.to_bytes(_TICKET_BYTES) for number in range(len(items))))
        tickets.seek(0)
        task = partial(_work, function, items, tickets.fileno())
        workers = {nursery.start(task, [tickets.fileno()]) for _ in range(min(jobs, len(items)))}
        while workers:
            message: Any
            for worker, message in nursery.listen(_PATIENCE_SECONDS):
                if isinstance(message, Exit):
                    workers.remove(worker)
                else:
                    done[message[0]] = message[1]
    return [done[n] if n in done else function(item) for n, item in enumerate(items)]


def _work(
    function: Callable[[_Item], _Result], items: Sequence[_Item], tickets: int
) -> Iterator[tuple[int, _Result]]:
    """The processes share their position in the file of `tickets`."""
    keep_freed_memory()
    while ticket := os.read(tickets, _TICKET_BYTES):
        number = int.from_bytes(ticket)
        yield number, function(items[number])

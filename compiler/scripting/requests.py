"""What a script may ask about a verdict. Each is worked out in a process that can be ended."""

import math
import pkgutil
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from chcc.inputs import Source
from chcc.proving.processes import Exit, Nursery
from chcc.results import InternalError, Report

_WORKERS = {
    "model": "chcc.scripting.models:find_model",
    "values": "chcc.scripting.models:find_values",
    "derivation": "chcc.scripting.derivations:write_derivation",
}


class Unavailable(Exception):
    """There is nothing to print, and the message says why. The session goes on."""


class Request(NamedTuple):
    kind: Literal["model", "values", "derivation"]
    detail: str = ""  # the `get-value` command, or the derivation's notation
    seconds: float = math.inf  # that are left for it


class Model(NamedTuple):
    text: str
    script: str  # for Z3: after it, `get-value` gives this model's values


@dataclass
class Answer:
    """A verdict, with its model once that is known: all values must come from the same one."""

    source: Source
    report: Report
    model: Model | None = None


def fulfil(request: Request, answer: Answer, seconds: float) -> str:
    """The reply, or `Unavailable`."""
    deadline, verdict = time.monotonic() + seconds, answer.report.answer
    if verdict != ("unsat" if request.kind == "derivation" else "sat"):
        noun = "derivation" if request.kind == "derivation" else "model"
        raise Unavailable(f"there is no {noun}: the answer was {verdict}")
    if request.kind != "derivation" and answer.model is None:
        model = _work_out(Request("model"), answer, deadline)
        assert isinstance(model, Model)
        answer.model = model
    if request.kind == "model" and answer.model:
        return answer.model.text
    return str(_work_out(request, answer, deadline))


def _work_out(request: Request, answer: Answer, deadline: float) -> object:
    request = request._replace(seconds=deadline - time.monotonic())
    with Nursery() as nursery:
        nursery.start(partial(_task, request, answer))
        while answer.report.evidence and (left := deadline - time.monotonic()) > 0:
            for _, message in nursery.listen(min(left, 1.0)):
                if isinstance(message, Unavailable):
                    raise message
                if isinstance(message, Exit):
                    raise InternalError(message.fault)
                return message
    raise Unavailable(f"time ran out before the {request.kind} could be worked out")


def _task(request: Request, answer: Answer) -> Iterator[object]:
    try:
        yield pkgutil.resolve_name(_WORKERS[request.kind])(answer, request)
    except Unavailable as error:
        yield error

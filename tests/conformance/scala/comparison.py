"""The comparison of a program's queries in real Scala with what chcc's clauses give."""

import re
from contextlib import suppress
from typing import NamedTuple

import chcc
from tests.conformance.campaign import DIFFERENT, INVALID, REFUSED, SAME, UNDECIDED, Outcome
from tests.conformance.clauses import OPEN, Clauses, Undecided
from tests.conformance.scala.scalac import Thrown

STEPS = 20_000
GOAL_STEPS = 1_000  # a goal with parameters is searched by guessing, which seldom ends
ROUNDS = range(12)  # of a loop, before one of its goals

# Errors that leave a program with no meaning, or with two. Scala's other errors, such as a missing
# `override`, forbid a program whose meaning is plain, and chcc need not find them.
GUESSES = re.compile(
    "Ambiguous|ForwardReference|DoubleDefinition|AlreadyDefined|CannotBeAccessed|MissingIdent"
    "|NotAMember|MissingImplicitArgument|inherits conflicting members"
)

# The kinds of goal that stand for an exception. Any goal may stand for one that is not here.
KINDS = {
    "ArithmeticException": "division by zero|precondition",
    "AssertionError": "assertion|postcondition",
    "ClassCastException": "cast",
    "IllegalArgumentException": "precondition|invariant|non-negative|assertion",  # as in `check`
    "MatchError": "exhaustive match|precondition",
}
ENDLESS = {"StackOverflowError", "Deadlock"}
# These say nothing of the program. A `VerifyError` is bad bytecode from the Scala compiler.
UNKNOWN = {"Timeout", "OutOfMemoryError", "NotImplementedError", "VerifyError"}


class Case(NamedTuple):
    """A file of `package p<seed>`, and the names of the parameterless methods of its `Main`."""

    seed: int
    source: str
    queries: list[str]


class Difference(Exception):
    """chcc and Scala disagree. The message says how."""


def load(case):
    """chcc's program, or else the `Outcome` of its refusal or its crash."""
    try:
        program = chcc.load(chcc.Source(f"p{case.seed}.scala", case.source))
    except chcc.CompileError as error:
        return Outcome(case.seed, REFUSED, _general(error.message), source=case.source)
    except Exception as error:  # noqa: BLE001 (a long run reports the program, and goes on)
        return Outcome(case.seed, DIFFERENT, f"chcc crashes: {error!r}", source=case.source)
    if not any(_predicate(program, query) for query in case.queries):
        return Outcome(case.seed, REFUSED, "every query is skipped", source=case.source)
    return program


def run(scalac, cases):
    """Scala's reply to each case: its errors, or the result of each query."""
    return scalac.run({f"p{case.seed}": (case.source, case.queries) for case in cases}).values()


def judge(case, program, reply):
    """The `Outcome` of a case, from what `load` and `run` made of it."""
    if isinstance(program, Outcome) and (program.kind == DIFFERENT or isinstance(reply, dict)):
        return program
    if isinstance(reply, list):
        return _judge_rejected(case, program, reply)
    clauses, compared, faults = Clauses(program.module, STEPS, GOAL_STEPS, ROUNDS), 0, []
    for query, result in reply.items():
        if predicate := _predicate(program, query):
            try:
                _compare(program, clauses, query, predicate, result)
                compared += 1
            except Difference as difference:
                faults.append(f"{query}: {difference}")
            except Undecided:
                pass
    kind = DIFFERENT if faults else SAME if compared else UNDECIDED
    return Outcome(case.seed, kind, "; ".join(faults[:3]), compared + len(faults), case.source)


def _judge_rejected(case, program, errors):
    guessed = [error for error in errors if GUESSES.search(f"{error.kind} {error.message}")]
    if guessed and not isinstance(program, Outcome) and _is_whole(program, case):
        detail = f"chcc accepts what Scala rejects: {' '.join(guessed[0].message.split())}"
        return Outcome(case.seed, DIFFERENT, detail, source=case.source)
    return Outcome(case.seed, INVALID, ": ".join(errors[0]), source=case.source)


def _is_whole(program, case):
    return not program.skipped and all(_predicate(program, query) for query in case.queries)


def _compare(program, clauses, query, predicate, result):
    goals = [goal.name for goal in program.module.goals]
    if isinstance(result, Thrown) and result.exception not in ENDLESS:
        suspects = [goal for goal in goals if _owner(goal) in (query, None)]
        return _expect_a_goal(clauses, suspects, result.exception)
    expected = set() if isinstance(result, Thrown) else {_flat(result)}
    answers = clauses.answers(predicate.name, [OPEN] * len(predicate.sorts))
    if answers != expected:
        raise Difference(f"Scala gives {_show(expected)}, and chcc {_show(answers)}")
    if program.exact and expected:  # else a goal may fire where no run fails
        for goal in goals:
            with suppress(Undecided):
                if _owner(goal) == query and clauses.fires(goal):
                    raise Difference(f"Scala gives {_show(expected)}, but `{goal}` fires")


def _expect_a_goal(clauses, goals, exception):
    doubt = Undecided(exception) if exception in UNKNOWN else None
    for goal in goals:
        try:
            if re.search(KINDS.get(exception, ""), goal) and clauses.fires(goal):
                return
        except Undecided as undecided:
            doubt = undecided
    raise doubt or Difference(f"Scala throws {exception}, and no such goal fires")


def _predicate(program, query):
    named = (p for p in program.module.predicates if p.name.rpartition(".")[2] == query)
    return next(named, None)


def _owner(goal):
    """The query that a goal belongs to, or `None` if it is of a definition that they share."""
    found = re.match(r"(?:\w+\.)*(q\d+)\b", goal)
    return found and found[1]


def _flat(value):
    """The results of a predicate that returns the value: tuples are flattened."""
    if isinstance(value, tuple) and re.fullmatch(r"Tuple\d+|Unit", value[0]):
        return tuple(part for field in value[1:] for part in _flat(field))
    return (value,)


def _show(answers):
    shown = sorted(str(each[0] if len(each) == 1 else each) for each in answers)
    return " or ".join(shown) or "no value"


def _general(message):
    """A refusal without the generator's own names and numbers, so that like ones add up."""
    return re.sub(r"\b([A-Z]|[fghvwk]|[a-zA-Z]*\d+)\b", "_", message)

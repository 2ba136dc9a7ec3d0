"""Compares the goals of random programs in SWI-Prolog and in chcc's clauses."""

import re
import sys
from contextlib import suppress
from subprocess import CalledProcessError

import chcc
from chcc.ir.diagnostics import CompileError
from tests.conformance import campaign
from tests.conformance.campaign import DIFFERENT, INVALID, REFUSED, SAME, UNDECIDED, Outcome
from tests.conformance.clauses import Clauses, Undecided
from tests.conformance.prolog.programs import program
from tests.conformance.prolog.swipl import swipl

STEPS = 500  # for each goal; nearly all that are ever decided need under 100


def compare(seeds):
    with swipl() as answers:
        for seed in seeds:
            source = program(seed)
            try:
                outcome = judge(source, answers(source))
            except CalledProcessError:  # 9.0.4 may abort on a table with `max_answers`
                outcome = UNDECIDED, "SWI-Prolog crashed"
            yield Outcome(seed, *outcome, source=source)


def judge(source, expected):
    """The kind of outcome, its detail, and how many goals were compared."""
    try:
        module = chcc.load(chcc.Source("program.pl", source)).module
    except CompileError as error:
        reason = re.sub(r"`[^`]*`|(?<=has type ).*", "...", error.message)
        return (INVALID,) if expected is None else (REFUSED, reason)
    if expected is None:
        return DIFFERENT, "SWI-Prolog rejects it"
    goals = {goal.name for goal in module.goals}
    if goals != expected.keys():
        return DIFFERENT, f"only one side has the goals {sorted(goals ^ expected.keys())}"
    clauses, compared = Clauses(module, STEPS), 0
    for goal, answer in sorted(expected.items()):
        with suppress(Undecided):
            if answer is not None and clauses.fires(goal) != answer:
                return DIFFERENT, f"`{goal}` {'succeeds' if answer else 'fails'} in SWI-Prolog only"
            compared += answer is not None
    return SAME if compared else UNDECIDED, "", compared


if __name__ == "__main__":
    sys.exit(campaign.main(compare, __doc__, batch=1000))

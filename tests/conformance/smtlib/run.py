"""Compares chcc's answers on random scripts with those of Z3 and cvc5, and checks its certificates."""

import sys

import cvc5
import z3

import chcc
from tests.conformance import campaign
from tests.conformance.campaign import DIFFERENT, REFUSED, SAME, UNDECIDED, Outcome
from tests.conformance.smtlib.scripts import script

SECONDS = 2
Z3_STEPS, CVC5_STEPS = 200_000, 5_000


def compare(seeds):
    for seed in seeds:
        text, twin = script(seed)
        yield Outcome(seed, *judge(text, twin), source=text)


def judge(text, twin, seconds=SECONDS):
    """The kind of outcome, its detail, and how many answers chcc's was compared with."""
    source = chcc.Source("script.smt2", text)
    try:
        report = chcc.verify(source, chcc.Options(timeout=seconds, jobs=1, certificate=True))
    except chcc.CompileError as error:
        return REFUSED, error.message
    if faults := [attempt.fault for attempt in report.attempts if attempt.fault]:
        return DIFFERENT, faults[0]
    if report.answer == "unknown":
        return (UNDECIDED,)
    try:
        certified = chcc.check(report.certificate, source) if report.certificate else None
    except chcc.CertificateError as error:
        return DIFFERENT, f"its certificate is refused: {error}"
    if certified and bool(certified.refuted) != (report.status == "refuted"):
        return DIFFERENT, "its certificate is for the other answer"
    answers = {"Z3": ask_z3(text), "Z3 on the twin": ask_z3(twin), "cvc5": ask_cvc5(text)}
    decided = {peer: answer for peer, answer in answers.items() if answer in ("sat", "unsat")}
    if any(answer != report.answer for answer in decided.values()):
        return DIFFERENT, f"chcc says {report.answer}, against {decided}"
    return SAME if decided else UNDECIDED, "", len(decided)


def ask_z3(text):
    solver = z3.Solver(ctx=z3.Context())
    solver.set(rlimit=Z3_STEPS, timeout=1000 * SECONDS)
    solver.from_string(text)
    return str(solver.check())


def ask_cvc5(text):
    solver = cvc5.Solver(cvc5.TermManager())
    limits = {"rlimit-per": str(CVC5_STEPS), "tlimit-per": str(1000 * SECONDS)}
    for option, value in {"finite-model-find": "true", **limits}.items():
        solver.setOption(option, value)
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "script")
    replies = []
    while not (command := parser.nextCommand()).isNull():
        replies.append(command.invoke(solver, parser.getSymbolManager()))
    return "".join(replies).strip()


if __name__ == "__main__":
    sys.exit(campaign.main(compare, __doc__, batch=100))

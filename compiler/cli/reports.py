"""Reports as text for people."""

from collections import Counter
from collections.abc import Iterable, Sequence
from textwrap import indent

from chcc.cli.terminal import Terminal
from chcc.frontends.program import Skipped
from chcc.ir.diagnostics import CompileError
from chcc.passes.portfolio import DEDUCTION
from chcc.results import GoalResult, Report

STYLES = {"proved": "green", "refuted": "bold red", "unknown": "yellow"}
_OUTCOMES = ("proved", "refuted", "unknown", "rejected", "failed")
_MARGIN = " " * len("refuted  ")
_MAX_DETAILS = 12
LONG_REPORT = 20  # goals


def outcome(report: Report) -> str:
    """A file's status, or `rejected` for bad input, or `failed` for an internal error."""
    if report.error:
        return "rejected" if isinstance(report.error, CompileError) else "failed"
    return report.status


def _tally(outcomes: Counter[str], noun: str) -> str:
    counts = ", ".join(f"{outcomes[name]} {name}" for name in _OUTCOMES if outcomes[name])
    return f"{_counted(outcomes.total(), noun)}: {counts or 'none'}"


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def progress(report: Report) -> str:
    settled = sum(goal.status != "unknown" for goal in report.goals)
    return report.file + f" ({settled}/{len(report.goals)} goals settled)" * report.loaded


def partial_correctness(functions: Iterable[str]) -> str:
    names = ", ".join(functions)
    return f"termination was not shown for {names}: contracts cover the calls that return"


def print_diagnostics(report: Report, terminal: Terminal, several: bool) -> None:
    for warning in report.warnings:
        terminal.warning(warning)
    if isinstance(report.error, CompileError):
        terminal.error(report.error, report.file if several else "chcc")
    elif report.error:
        terminal.internal_error(report.error, report.file)


def print_report(report: Report, terminal: Terminal, several: bool, explain: bool) -> None:
    """The goals in the source's order. In a long report, those that failed come last."""
    if several:
        terminal.out((report.file, "bold"))
    is_long = len(report.goals) > LONG_REPORT
    _print_goals([g for g in report.goals if g.status == "proved" or not is_long], terminal)
    if explain:
        _print_lemmas(report, terminal)
    if is_long:
        _print_termination(report, terminal)
        _print_goals([goal for goal in report.goals if goal.status != "proved"], terminal)
    _print_unread(report, report.skipped, terminal)
    if report.loaded:
        skipped = f"; {_counted(len(report.skipped), 'function')} skipped" * bool(report.skipped)
        terminal.out(_tally(Counter(goal.status for goal in report.goals), "goal") + skipped)
    if not is_long:
        _print_termination(report, terminal)
    if several:
        terminal.out()


def print_failures(report: Report, terminal: Terminal) -> None:
    """Only what keeps a file from being proved."""
    _print_goals([goal for goal in report.goals if goal.status != "proved"], terminal)
    _print_unread(report, [each for each in report.skipped if each.obligations], terminal)


def print_summary(reports: Sequence[Report], terminal: Terminal) -> None:
    """The end of a batch: what needs attention, and a count of each outcome."""
    is_long = sum(len(report.goals) for report in reports) > LONG_REPORT
    for report in reports:
        if (status := outcome(report)) != "proved":
            terminal.out((f"{status:9}", STYLES.get(status, "bold red")), report.file)
            if is_long and report.loaded:
                print_failures(report, terminal)
    terminal.out((_tally(Counter(map(outcome, reports)), "file"), "bold"))


def _print_goals(goals: Sequence[GoalResult], terminal: Terminal) -> None:
    width = min(60, max((len(goal.name) for goal in goals), default=0))
    for goal in goals:
        place = f"  {goal.span.file}:{goal.span.line}" if goal.span else ""
        name = f"{goal.name:{width if place else 0}}"
        reason = f"  ({goal.reason})" if goal.reason else ""
        if names := goal.maybe_diverging:
            reason = f"  (where {', '.join(names)} {'return' if names[1:] else 'returns'})"
        terminal.out((f"{goal.status:9}", STYLES[goal.status]), name, (place, "dim"), reason)
        for remark in _remarks(goal):
            terminal.out(indent(remark, _MARGIN))


def _print_unread(report: Report, skipped: Sequence[Skipped], terminal: Terminal) -> None:
    if not report.loaded:
        terminal.out(("unknown  ", STYLES["unknown"]), f"{report.reason} while reading the input")
    for each in skipped:
        place, style = f"  {each.span.file}:{each.span.line}", STYLES["unknown"]
        note = "" if each.obligations else "; it has nothing to prove"
        terminal.out(("skipped  ", style), each.name, (place, "dim"), f"  ({each.message}{note})")


def _print_termination(report: Report, terminal: Terminal) -> None:
    if report.terminating:
        terminal.out((f"Termination was shown for {', '.join(report.terminating)}.", "dim"))
    if report.maybe_diverging:
        remark = partial_correctness(report.maybe_diverging)
        terminal.out(f"{remark[0].upper()}{remark[1:]}.")


def _remarks(goal: GoalResult) -> list[str]:
    assumed = [f"assuming {', '.join(goal.assumptions)}"] if goal.assumptions else []
    if goal.counterexample:
        details = list(goal.counterexample.details)
        if len(details) > _MAX_DETAILS:
            omitted = f"... {len(details) - _MAX_DETAILS + 1} more lines (--json has them all)"
            details[_MAX_DETAILS // 2 : 1 - _MAX_DETAILS // 2] = [omitted]
        return [f"counterexample: {goal.counterexample.summary}", *details, *assumed]
    return [*assumed, *(f"stuck: {hint}" for hint in goal.hints)]


def _print_lemmas(report: Report, terminal: Terminal) -> None:
    """Goals that were proved together share their lemmas, which are shown once."""
    users: dict[tuple[str, ...], list[str]] = {}
    followed = [
        g.name for g in report.goals if g.status == "proved" and g.strategy == DEDUCTION.name
    ]
    if followed:
        terminal.out((f"The proof of {', '.join(followed)} follows the source.", "bold"))
    for goal in report.goals:
        if goal.status == "proved" and goal.strategy != DEDUCTION.name:
            users.setdefault(goal.lemmas, []).append(goal.name)
    for lemmas, names in users.items():
        terminal.out(
            (f"The proof of {', '.join(names)} used{':' if lemmas else ' no lemma.'}", "bold")
        )
        for lemma in lemmas:
            terminal.out(indent(lemma, "  "))


def print_attempts(report: Report, terminal: Terminal) -> None:
    terminal.err((f"{report.file}: {report.seconds:.2f} s", "bold"))
    for attempt in report.attempts:
        settled = sum(goal.strategy == attempt.strategy for goal in report.goals)
        row = f"{attempt.seconds:6.2f} s  {settled:3} settled  {attempt.outcome}"
        terminal.err(f"  {attempt.strategy:16} {row}")
        if attempt.fault:
            terminal.err(indent(attempt.fault.rstrip(), "    "))

"""Turns the engines' findings into verdicts."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from chcc.frontends.program import Counterexample, Program
from chcc.ir.callgraph import reachable
from chcc.ir.diagnostics import Note
from chcc.ir.evaluate import Refutation
from chcc.ir.module import Module
from chcc.passes.findings import Countermodel, Deduction, Evidence, Proof, Stuck, StuckCase
from chcc.passes.kernel.contracts.claims import Claims, Holds
from chcc.passes.kernel.contracts.loops import Run
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.portfolio import DEDUCTION, RECALL
from chcc.proving.status import State
from chcc.proving.wording import Wording
from chcc.results import GoalResult, InternalError
from chcc.trusted.conclusions import Conclusions, with_lemmas
from chcc.trusted.replay import assumptions, replay

# How long a false goal stays open for a better counterexample: a smaller one, or a real one.
SHRINK_SECONDS = 0.5
CONFIRM_SECONDS = 2.0


class VerdictTable:
    """The verdict on each goal so far, with its evidence.

    A proof was checked by the kernel that made it. A refutation is replayed here.
    """

    def __init__(
        self,
        program: Program,
        conclusions: Conclusions,
        wanted: Sequence[str],
        explain: bool = False,
    ) -> None:
        self._program, self.conclusions = program, conclusions
        self._wording = Wording(program.presenter, conclusions)
        self.deduction = Deduction((), Claims(), (), 0)
        self._deduced: dict[str, None] = {}  # the goals that follow from it
        self._loops: dict[str, tuple[Run, Run, Run]] = {}  # a run, a function's call, the repeat
        self._must_end: dict[str, tuple[str, ...]] = {}
        self.wanted = tuple(wanted)
        self._explain = explain
        goals = program.module.goals
        self._needs = {goal.name: goal.needs for goal in goals}
        self._needed_by: dict[str, list[str]] = {goal.name: [] for goal in goals}
        for goal in goals:
            for need in goal.needs:
                self._needed_by[need].append(goal.name)
        self._results = {g.name: GoalResult(g.name, "unknown", g.span) for g in conclusions.goals}
        self._proofs: dict[str, Proof] = {}
        self._refutations: dict[str, Countermodel] = {}
        self._closing: dict[str, float] = {}  # the goals that cannot be proved, and when they close
        self.abandoned: dict[str, float] = {}  # the goals that earlier runs failed on, in that time
        self.recalling = False  # whether findings are now coming from the cache
        claims = [clause.goal for clause in program.module.clauses if clause.goal is not None]
        at_stake = reachable(self._needed_by, claims)
        self.prove(Proof(tuple(name for name in self._needs if name not in at_stake), ()), None)
        remarks = program.remarks.items()
        self._undecidable = {name: each.undecidable for name, each in remarks if each.undecidable}
        for name, reason in self._undecidable.items():
            for user in reachable(self._needed_by, [name]):
                self._closing[user] = -math.inf
                self._results[user] = replace(self._results[user], reason=reason)

    def results(self, reason: str | None) -> tuple[GoalResult, ...]:
        """The wanted goals' results. `reason` is why those still open are unknown."""
        return tuple(self._result(name, reason) for name in self.wanted)

    def warnings(self) -> Iterator[Note]:
        """The loops that were found, unless they refute a goal."""
        functions, told = self.conclusions.functions, set[Run]()
        for name, (_, call, repeated) in self._loops.items():
            if not self.conclusions.termination and (call == repeated or repeated not in told):
                told.add(repeated)
                text = "{} never returns: {}".format(*self._wording.loop(call, repeated))
                yield Note(text, functions[name][0].span)

    def evidence(self) -> Evidence:
        """The findings that the wanted goals' verdicts rest on, and what they show of termination."""
        proofs: dict[int, list[str]] = {}
        for name in self._proofs if self.deduction.steps else self.wanted:
            if name in self._proofs:
                proofs.setdefault(id(self._proofs[name]), []).append(name)
        ending = self.conclusions.termination
        loops = (self._loops[ending[n]][0] for n in self.wanted if ending.get(n) in self._loops)
        return Evidence(
            tuple(replace(self._proofs[names[0]], goals=tuple(names)) for names in proofs.values()),
            tuple(self._refutations[name] for name in self.wanted if name in self._refutations),
            self.deduction.steps,
            tuple(
                name for name in self.wanted if name in self._deduced and name not in self._proofs
            ),
            tuple(dict.fromkeys(loops)),
        )

    def closed(self) -> dict[str, State]:
        """The goals that need no more work on their clauses."""
        now = time.monotonic()
        closed: dict[str, State] = dict.fromkeys(self.abandoned, "doubtful")
        for name, when in self._closing.items():
            if when <= now:
                closed[name] = "fails" if name in self._refutations else "doubtful"
        closed.update((name, "holds") for name in (*self._proofs, *self._deduced))
        closed.update((name, "fails") for name in self._undecidable)
        ending = self.conclusions.termination.items()
        closed.update((goal, "fails") for goal, function in ending if function in self._loops)
        return closed

    def open(self) -> list[str]:
        """The wanted goals that are not closed, and the goals from which they would follow."""
        closed = self.closed()
        wanted = [name for name in self.wanted if closed.get(name, "doubtful") == "doubtful"]
        missing = (claim for name in wanted for claim in self.conclusions.missing(name))
        names = dict.fromkeys(
            [*wanted, *(claim.goal for claim in missing if isinstance(claim, Holds))]
        )
        return [name for name in names if name not in closed]

    def doubtful(self) -> bool:
        """Whether a wanted goal can now be proved only by following the source."""
        closed = self.closed()
        alive = (name for name in self.wanted if name not in self.abandoned)
        return any(closed.get(name) == "doubtful" or self._unended(name) for name in alive)

    def knows_termination(self) -> bool:
        return self.deduction.passes > 0 or all(
            map(self.conclusions.ends, self.conclusions.functions)
        )

    def refuted(self) -> bool:
        return any(self._results[name].status == "refuted" for name in self.wanted)

    def wants_counterexample(self) -> bool:
        return max(self._closing.values(), default=-math.inf) > time.monotonic()

    def prove(self, proof: Proof, strategy: str | None) -> None:
        settled = self._proofs.keys() | self._deduced.keys()
        fresh = [self._results[name] for name in proof.goals if name not in settled]
        assumed = _assumptions(self._program.module, proof) if fresh else {}
        for result in fresh:
            self._proofs[result.name] = proof
            named = (*assumed.get(result.name, ()), *self.conclusions.assumptions(result.name))
            self._results[result.name] = GoalResult(
                result.name,
                "proved",
                result.span,
                strategy=strategy,
                assumptions=tuple(dict.fromkeys(named)),
            )
            self._check_agreement(result.name)
        if self._explain and fresh:
            shown = (self._program.presenter.lemma(c, proof.vocabulary) for c in proof.lemmas)
            lemmas = tuple(dict.fromkeys(shown))
            for result in fresh:
                self._results[result.name] = replace(self._results[result.name], lemmas=lemmas)
        self.conclusions.grant(result.name for result in fresh)
        self._conclude()

    def deduce(self, deduction: Deduction) -> None:
        """Its steps were checked by the kernel that made them. Its loops are run again here."""
        for run in deduction.loops[len(self.deduction.loops) :]:
            for function, (call, repeated) in self.conclusions.looping(run).items():
                self._loops.setdefault(function, (run, call, repeated))
        self.deduction = deduction
        self.conclusions.adopt(deduction.claims)
        self._conclude()

    def refute(self, found: Refutation | Countermodel, strategy: str, smallest: bool) -> None:
        """Raise `ReplayError` for a bogus refutation. With `smallest`, wait for no better one."""
        model = found if isinstance(found, Countermodel) else Countermodel(found, ())
        module, refutation = self._program.module, model.refutation
        replay(module, refutation, steps=model.steps)
        name, now = refutation.goal, time.monotonic()
        for goal in reachable(self._needed_by, [name]):
            if goal not in self._closing and goal not in self._deduced:
                wait = CONFIRM_SECONDS if goal == name else SHRINK_SECONDS
                persists = self._program.persists and not self._needed_by[goal]
                self._closing[goal] = math.inf if persists else now + wait
                reason = f"it needs {name}, which does not hold"
                if goal == name:
                    reason = "its clauses have a counterexample that the source does not confirm"
                self._results[goal] = replace(self._results[goal], reason=reason)
            self._check_agreement(goal)
        known = self._refutations.get(name)
        if known is None or _size(refutation) < _size(known.refutation):
            counterexample = self._program.presenter.counterexample(refutation)
            if counterexample is None:
                return
            self._refutations[name] = model
            self._check_agreement(name)
            span = self._results[name].span
            self._results[name] = GoalResult(
                name,
                "refuted",
                span,
                counterexample,
                strategy=strategy,
                assumptions=assumptions(module, refutation),
            )
        if name in self._closing:
            self._closing[name] = min(
                self._closing[name], now + (0 if smallest else SHRINK_SECONDS)
            )

    def note(self, stuck: Stuck) -> None:
        result = self._results[stuck.goal]
        if self._explain and result.status == "unknown":
            hint = stuck.hint
            if stuck.clause:
                hint += "\n" + self._program.presenter.lemma(stuck.clause, stuck.vocabulary)
            hints = tuple(dict.fromkeys([*result.hints, hint]))
            self._results[stuck.goal] = replace(result, hints=hints)

    def note_case(self, case: StuckCase) -> None:
        if hint := self._wording.stuck(case):
            self.note(Stuck(case.goal, hint))

    def _conclude(self) -> None:
        """Settle the goals that now follow from the deduction, and those that its loops refute."""
        recalled = self.recalling and self.deduction.recalled and not self._explain
        strategy = RECALL.name if recalled else DEDUCTION.name
        for name, result in self._results.items() if self.conclusions.code.procedures else ():
            function = self.conclusions.termination.get(name)
            if (
                name not in self._proofs
                and name not in self._deduced
                and not (name in self._refutations and self.conclusions.maybe_diverging(name))
                and self.conclusions.holds(name)
            ):
                self._deduced[name] = None
                self._closing.pop(name, None)
                assumed = self.conclusions.assumptions(name)
                self._results[name] = GoalResult(
                    name, "proved", result.span, strategy=strategy, assumptions=assumed
                )
                self._check_agreement(name)
            if function in self._loops and result.status != "refuted":
                if name in self._deduced:
                    raise InternalError(f"{function} was shown both to end and to loop")
                call, why = self._wording.loop(*self._loops[function][1:])
                shown = Counterexample(call, details=(f"never returns: {why}",))
                self._results[name] = GoalResult(
                    name, "refuted", result.span, shown, strategy=DEDUCTION.name
                )

    def _result(self, name: str, reason: str | None) -> GoalResult:
        result = self._results[name]
        if unended := self._unended(name):
            reason = f"it holds given the termination of {', '.join(unended)}"
            return GoalResult(name, "unknown", result.span, reason=reason)
        if result.status == "proved":
            return replace(result, maybe_diverging=self.conclusions.maybe_diverging(name))
        if result.status == "refuted" or name in self._undecidable:
            return result
        if missing := self.conclusions.missing(name):
            needs = tuple(claim.goal for claim in missing if isinstance(claim, Holds))
            return replace(result, reason=self._wording.given(missing), needs=needs)
        if seconds := self.abandoned.get(name):
            reason = f"as before: a longer --timeout than {seconds:g} searches again"
        elif name in self.conclusions.termination and self.deduction.passes:
            reason = reason and "no measure was found that falls at each recursive call"
        return replace(result, reason=result.reason or reason)

    def _unended(self, goal: str) -> list[str]:
        """The functions that a proved goal needs to end, and that are not yet shown to."""
        if self._results[goal].status != "proved":
            return []
        if goal not in self._must_end:
            self._must_end[goal] = self.conclusions.must_end(goal)
        return [each for each in self._must_end[goal] if not self.conclusions.ends(each)]

    def _check_agreement(self, goal: str) -> None:
        """Clauses may fail where the source does not, which only a deduction can tell."""
        deduced = goal in self._deduced and goal in self._refutations
        if deduced and self.conclusions.maybe_diverging(goal):
            del self._deduced[goal]  # it holds only because evaluating the contracts never ends
            return
        if deduced or (goal in self._proofs and goal in self._closing):
            prover = self._results[goal].strategy
            raise InternalError(f"goal {goal} was both proved (by {prover}) and refuted")


def _assumptions(module: Module, proof: Proof) -> dict[str, tuple[str, ...]]:
    """The axioms that each goal's proof uses, as `check` will find them."""
    if all(axiom.definitional for axiom in module.axioms):
        return {}
    kernel = Kernel(with_lemmas(module, proof.given))
    for step in proof.steps:
        kernel.apply(step)
    return {goal: kernel.assumptions(goal) for goal in proof.goals}


def _size(refutation: Refutation) -> tuple[int, int]:
    """How much there is to read in the goal's values: their constructors, then their numbers."""
    nodes = magnitude = 0
    pending = list(refutation.instances[-1].values)
    while pending:
        value = pending.pop()
        if isinstance(value, tuple):
            nodes += 1
            pending += value[1:]
        else:
            magnitude += abs(value or 0)  # a value of an opaque sort is `None`
    return nodes, magnitude

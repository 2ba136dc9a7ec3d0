"""Switches off each technique of the inductive prover in turn, and counts the tasks that it loses.

The `induction` engine runs alone, for so many steps and not seconds, so the counts are repeatable.
A task is run again without a technique only if that technique yielded something on it.
"""

import pkgutil
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from random import Random
from typing import Any
from unittest.mock import patch

import chcc
from benchmarks.report import table
from chcc.ir.module import Module
from chcc.passes.engines.induction import prove_by_induction
from chcc.passes.findings import Attempt, HornAnswer, Proof

_SLICES = 20  # of 5,000 steps: about the engine's share of 10 s on one core

# Each technique, and the function under `chcc.passes` that returns nothing when it is off.
TECHNIQUES = {
    "conditional equation": "induction.discovery.premises",
    "equation that no subgoal suggests": "induction.discovery.compositions",
    "distribution": "induction.synthesis.synthesizer._by_operands",
    "accumulator, of a number": "induction.synthesis.synthesizer.Synthesizer.accumulations",
    "accumulator, of a list": "induction.guessing.guesser.Guesser.accumulations",
    "iteration": "induction.guessing.guesser.Guesser.iterations",
    "bound": "induction.synthesis.synthesizer.Synthesizer.bounds",
    "bound of a counter, at once": "induction.discovery.computed_counters",
    "implication": "induction.synthesis.synthesizer.Synthesizer.implications",
    "generalization": "induction.guessing.guesser.Guesser.generalization",
    "absurdity": "induction.guessing.guesser.Guesser.absurdities",
    "cancellation": "induction.discovery.cancellations",
    "size": "induction.discovery.measurements",
    "smart constructors": "induction.program.functions._imitated",
    "lifting": "induction.discovery.liftings",
    "counts at a threshold": "induction.guessing.sorting.SortingPlanner.plan",
    "laws of slices": "induction.guessing.sorting.SortingPlanner._slicing",
    "law of a search tree": "induction.guessing.sorting.tree_walks",
    "law of a test for order": "induction.guessing.sorting.signs_of_order",
    "value of a numeral": "induction.guessing.guesser.numeral_plan",
    "restating with a size": "induction.discovery.Discovery.measure",
    "two conjectures together": "induction.runner.ProofRunner.on_conjectures",
    "split: peek at a constructor": "induction.search.splits._peeks",
    "split: condition between results": "induction.search.splits._conditional_results",
    "split: equation between data": "induction.search.splits._undecided_equations",
    "split: calls that may be equal": "induction.search.search.congruence_splits",
    "`recover-cases`": "transforms.recover_cases._is_candidate",
    "`recover-counters`": "transforms.recover_counters._countdowns",
    "`recover-permutations`": "transforms.recover_permutations._tests_permutation",
    "`termination`": "transforms.termination.certifiable",
}


class _Spent(Exception):
    """The engine has had its steps."""


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks.ablation", description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="the tasks")
    parser.add_argument("--only", action="append", choices=TECHNIQUES, metavar="TECHNIQUE")
    parser.add_argument("--most", type=int, default=20, help="tasks to run again for a technique")
    options = parser.parse_args(arguments)
    modules = {path: chcc.load(path).module for path in options.paths}
    used = {path: _techniques_used(module) for path, module in modules.items()}
    print(f"{sum(names is not None for names in used.values())} of {len(used)} tasks are proved")
    rows = []
    for name in options.only or TECHNIQUES:
        touched = [path for path, names in used.items() if name in (names or ())]
        tried = Random(0).sample(touched, min(len(touched), options.most))
        with patch(f"chcc.passes.{TECHNIQUES[name]}", lambda *_: ()):
            lost = [str(path) for path in tried if not _proves(modules[path])]
        print(f"{name}: {len(touched)} touched, lost:", *lost, file=sys.stderr, flush=True)
        rows.append([name, *(str(len(paths)) for paths in (touched, tried, lost))])
    print(table(["technique", "yields something on", "run without it", "lost"], rows))
    return 0


def _techniques_used(module: Module) -> set[str] | None:
    """Those that yield something on the way to a proof, if there is one."""
    used: set[str] = set()

    def watched(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def each(items: Iterator[object]) -> Iterator[object]:
            for item in items:
                used.add(name)
                yield item

        def run(*args: object) -> object:
            outcome = function(*args)
            if isinstance(outcome, Iterator):
                return each(outcome)
            used.update([name] if outcome else ())
            return outcome

        return run

    with ExitStack() as stack:
        for name, place in TECHNIQUES.items():
            target = f"chcc.passes.{place}"
            stack.enter_context(patch(target, watched(name, pkgutil.resolve_name(target))))
        return used if _proves(module) else None


def _proves(module: Module) -> bool:
    looks, unproved = count(), {goal.name for goal in module.goals}

    def settled() -> Collection[str]:
        if next(looks) >= _SLICES:  # the engine asks before each slice
            raise _Spent
        return ()

    def no_solver(module: Module, seconds: float, variant: int = 0) -> HornAnswer:
        return HornAnswer("unknown")

    try:
        for finding in prove_by_induction(Attempt(module, no_solver, 0, settled)):
            unproved -= set(finding.goals if isinstance(finding, Proof) else ())
    except _Spent:
        pass
    return not unproved


if __name__ == "__main__":
    sys.exit(main())

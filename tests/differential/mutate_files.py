"""Breaks each file of a folder in one place, and looks for a wrong verdict on the result.

    python -m tests.differential.mutate_files FOLDER

The mutant is the first, in a seeded order, with a false goal that the file does not have. Every
strategy then runs on it alone, since in a race the refutation would cut a wrong proof short.
"""

import argparse
import sys
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from random import Random

import chcc
from chcc.ir.diagnostics import CompileError
from chcc.ir.sorts import INT
from chcc.ir.terms import App, Lit, lit
from chcc.ir.text import print_clause
from chcc.passes.refute import quick_refute
from tests.differential.checks import CHECKS, Comparison
from tests.differential.long_run import examine, summarize

SWAPS = {"<": "<=", "<=": "<", "and": "or", "or": "and", "-": "+"}
TRIES = 60


def changed_terms(term):
    if isinstance(term, Lit):
        yield lit(term.value + 1 if term.sort == INT else not term.value)
    elif isinstance(term, App):
        if term.op in SWAPS:
            yield term._replace(op=SWAPS[term.op])
        yield from (term._replace(args=args) for args in changed_rows(term.args, changed_terms))


def changed_calls(call):
    for i, j in combinations(range(len(call.args)), 2):
        args = list(call.args)
        if args[i].sort == args[j].sort and args[i] != args[j]:
            args[i], args[j] = args[j], args[i]
            yield call._replace(args=tuple(args))


def changed_rows(row, change):
    for position, item in enumerate(row):
        yield from ((*row[:position], new, *row[position + 1 :]) for new in change(item))


def changed_clauses(clause):
    constraints = clause.constraints
    fewer = (constraints[:n] + constraints[n + 1 :] for n in range(len(constraints)))
    for new in (*changed_rows(constraints, changed_terms), *fewer):
        yield replace(clause, constraints=new)
    yield from (replace(clause, calls=new) for new in changed_rows(clause.calls, changed_calls))
    yield from (
        (replace(clause, head=new) for new in changed_calls(clause.head)) if clause.head else ()
    )


def mutants(module):
    """Each has a constant, an operator or two arguments changed, or a constraint less."""
    return (replace(module, clauses=new) for new in changed_rows(module.clauses, changed_clauses))


def refuted(module):
    return {found.goal for found in quick_refute(module, [goal.name for goal in module.goals])}


def false_mutant(module, rng):
    candidates = list(mutants(module))
    rng.shuffle(candidates)
    before = refuted(module)
    return next((mutant for mutant in candidates[:TRIES] if refuted(mutant) - before), None)


def results(options):
    for path in sorted(path for path in options.folder.rglob("*") if path.is_file()):
        try:
            module = chcc.load(path).module
        except CompileError as error:
            print(f"skipped: {error}")
            continue
        if not (mutant := false_mutant(module, Random(options.seed))):
            print(f"skipped: {path}: no mutant is seen to be false")
            continue
        comparison = Comparison(mutant, options.seed, options.seconds, options.polls)
        comparison.agree("quick_refute", false=refuted(mutant))
        counts, reports = examine(comparison, options.checks)
        (clause,) = (new for new, old in zip(mutant.clauses, module.clauses) if new != old)
        yield f"{path} with {print_clause(clause)}", (counts, reports)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--checks", nargs="+", choices=CHECKS, default=CHECKS)
    parser.add_argument("--seconds", type=float, default=1, help="for a Horn solver")
    parser.add_argument("--polls", type=int, default=20, help="a strategy's budget")
    return summarize(results(parser.parse_args()))


if __name__ == "__main__":
    sys.exit(main())

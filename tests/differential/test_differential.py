"""Passes, strategies and the kernel against a naive evaluator, on random programs.

`--hypothesis-profile=long` runs 500 programs for each check.
"""

from dataclasses import replace

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from chcc.ir.text import parse_ir
from chcc.ir.verifier import verify
from chcc.passes.kernel import rules
from tests.differential.bounded import BoundedModel
from tests.differential.checks import CHECKS, Comparison, Wrong
from tests.differential.generator import Generator
from tests.differential.mutate_files import mutants

SEEDS = st.integers(0, 2**32)
LENGTHS = """chc 1. type list = nil | cons(head: int, tail: list). pred len(list, nat).
goal long. goal negative. goal odd.
len(L: list, N: nat) :- L = nil, {N = 0}.
len(L: list, N: nat) :- L = cons(X: int, T: list), len(T, M: nat), {N = M + 1}.
false[long] :- len(L: list, N: nat), {N > 2}.
false[negative] :- len(L: list, N: nat), {N < 0}.
false[odd] :- len(L: list, N: nat), len(L, M: nat), {(N + M) mod 2 = 1}.
"""
FIBONACCI = """chc 1. pred at(int, int). goal far.
at(M: int, N: int) :- {M = 0}, {N = 1}.
at(M: int, N: int) :- at(L: int, M), {N = L + M}.
false[far] :- at(M: int, N: int), {N = 3}.
"""


@pytest.mark.parametrize("check", CHECKS)
@settings(max_examples=settings().max_examples // 20, phases=[Phase.generate])  # no seed is simpler
@given(seed=SEEDS)
def test_nothing_false_is_claimed(check, seed):
    Comparison(Generator(seed).module(), seed).run(check)


def test_what_the_bounded_engine_finds_in_its_own_process_is_compared():
    comparison = Comparison(parse_ir(FIBONACCI), seconds=30)
    comparison.true.add("far")
    with pytest.raises(Wrong):
        comparison.run("bounded")


def test_random_programs_are_well_formed_with_true_and_false_goals():
    modules = [Generator(seed).module() for seed in range(12)]
    for module in modules:
        verify(module)
    false = sum(len(BoundedModel(module).false_goals()) for module in modules)
    assert 0.2 < false / sum(len(module.goals) for module in modules) < 0.8


def test_the_bounded_model_fires_just_the_false_goal():
    assert BoundedModel(parse_ir(LENGTHS)).false_goals() == {"long"}


def test_the_comparison_notices_a_pass_that_loses_a_case(monkeypatch):
    unfold = rules.Rewriter._unfold
    monkeypatch.setattr(rules.Rewriter, "_unfold", lambda *args: unfold(*args)[:1])
    with pytest.raises(Wrong):
        Comparison(parse_ir(LENGTHS), seconds=30).run("list_elim")


def test_each_mutant_of_a_file_is_well_formed_and_differs_in_one_clause():
    module = parse_ir(LENGTHS)
    found = list(mutants(module))
    assert len(found) > 5
    for mutant in found:
        verify(mutant)
        assert sum(a != b for a, b in zip(mutant.clauses, module.clauses, strict=True)) == 1
        assert replace(mutant, clauses=module.clauses) == module

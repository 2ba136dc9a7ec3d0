"""The files under `formats/v1` were written by release 0.1.0. They must never be written anew."""

from pathlib import Path

import pytest
import z3

import chcc

FOLDER = Path(__file__).parent / "formats" / "v1"
REFUTED = {
    "Insertion.scala": (),
    "Stack.scala": ("pop: postcondition",),
    "equation.pl": (),
    "insertion_sort.pl": (),
    "successor.smt2": (),
}


@pytest.mark.parametrize(("name", "refuted"), REFUTED.items(), ids=REFUTED)
def test_a_released_certificate_is_accepted(name, refuted):
    checked = chcc.check((FOLDER / f"{name}.certificate.json").read_text(), FOLDER / name)
    assert (checked.refuted, checked.unknown) == (refuted, ())
    assert checked.proved


@pytest.mark.parametrize("name", ["unfolded.chc", "unfolded.json"])
def test_a_released_dump_is_resumed(name):
    compilation = chcc.compile(FOLDER / name, "repeat(fold,unfold,invariants,dead-clauses)")
    assert compilation.resumed and not compilation.module.datatypes
    solver = z3.SolverFor("HORN", ctx=z3.Context())
    solver.from_string(compilation.emit("smt2"))
    assert solver.check() == z3.sat

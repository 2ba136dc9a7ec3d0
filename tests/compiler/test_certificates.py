import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from modules import mutate, places
from programs import MIXED_PL

import chcc

SOURCE = chcc.Source("mixed.pl", MIXED_PL)
# Here the length of the empty list is -1, so both goals are false.
BROKEN = chcc.Source("mixed.pl", MIXED_PL.replace("[], 0", "[], -1"))
TRUTH = chcc.Certified(proved=("natural",), refuted=("short",), unknown=())


@pytest.fixture(scope="module")
def certificate():
    return chcc.verify(SOURCE, chcc.Options(certificate=True)).certificate


@pytest.mark.parametrize("smt", ["z3", "cvc5"])
def test_a_certificate_is_accepted_by_either_solver(certificate, smt):
    assert chcc.check(certificate, SOURCE, smt) == TRUTH


def test_a_stored_certificate_stays_valid():
    folder = Path(__file__).parent / "formats"
    assert chcc.check((folder / "v1.certificate.json").read_text(), folder / "length.chc") == TRUTH


def test_a_proof_is_refused_for_a_program_that_breaks_it(certificate):
    document = json.loads(certificate) | {"refutations": [], "unknown": ["short"]}
    assert chcc.check(json.dumps(document), SOURCE).unknown == ("short",)
    with pytest.raises(chcc.CertificateError, match="natural"):
        chcc.check(json.dumps(document), BROKEN)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "version 99"),
        ({"format": "chcc-ir"}, "not JSON with"),
        ({"proofs": []}, "does not mention the goal natural"),
        ({"unknown": ["natural"]}, "more often"),
        ({"proofs": [{"goals": ["natural"], "steps": []}]}, "leave it open"),
        ({"proofs": [{"goals": ["natural"], "steps": [{"step": "Trust"}]}]}, "malformed"),
        ({"proofs": [{"goals": ["natural"], "steps": [{"step": "Prune", "goals": []}]}]}, "open"),
        ({"refutations": [{"goal": "short", "instances": []}]}, "last step"),
        ({"proofs": [], "refutations": [], "unknown": ["natural", "short"]}, "settles no goal"),
    ],
)
def test_a_false_claim_is_refused(certificate, change, message):
    with pytest.raises(chcc.CertificateError, match=message):
        chcc.check(json.dumps(json.loads(certificate) | change), SOURCE)


def test_a_truncated_certificate_is_refused(certificate):
    with pytest.raises(chcc.CertificateError, match="invalid JSON"):
        chcc.check(certificate[:-40], SOURCE)


@given(st.data())
def test_a_mutant_is_refused_unless_it_still_shows_the_truth(certificate, data):
    document = json.loads(certificate)
    mutate(data.draw, document)
    try:
        assert chcc.check(json.dumps(document), SOURCE) == TRUTH
    except chcc.CertificateError as error:
        assert str(error)
    with pytest.raises(chcc.CertificateError):
        chcc.check(json.dumps(document | {"refutations": [], "unknown": ["short"]}), BROKEN)


EVERY_STEP = chcc.Source(
    "steps.chc",
    """chc 1. type flag = off | on. pred p(int). pred q(flag). goal g.
    p(X: int) :- {X = 1}. p(X: int) :- {X = 1}. q(F: flag) :- F = on.
    false[g] :- p(X: int), {X < 0}.""",
)


def proof_with_every_step():
    x = {"var": "X", "sort": "int"}
    call = {"predicate": "p", "args": [x]}
    small = {"op": "<", "args": [x, 1], "sort": "bool"}
    model = {"predicate": "p", "parameters": [x], "formula": small | {"args": [0, x]}}
    unfold = {"rules": [{"rule": "Unfold"} | call]}
    inject = {"rules": [{"rule": "Inject", "lemma": {"statement": "l", "calls": [[x]]}}]}
    steps = [
        {"step": "Subsume", "clauses": [{"label": 2, "by": 1, "values": [x]}]},
        {"step": "Retype", "sorts": [{"data": "flag"}]},
        {"step": "Prune", "goals": ["g"]},
        {"step": "Declare", "predicates": [{"name": "r", "sorts": ["int"]}],
         "clauses": [{"head": call | {"predicate": "r"}, "calls": [call]}]},
        {"step": "Certify", "modes": [["p", []]], "total": True},
        {"step": "State", "name": "l",
         "clause": {"head": None, "calls": [call], "constraints": [small]}},
        {"step": "Solve", "model": [model], "labels": [6]},
        {"step": "Revise", "scripts": [[5, inject]]},
        {"step": "State", "name": "m",
         "clause": {"head": None, "calls": [call], "constraints": [small]}},
        {"step": "Derive", "label": 8, "script": unfold},
        {"step": "Replace", "lemmas": ["m"]},
        {"step": "Narrow", "positions": [["p", 0]], "results": True},
        {"step": "Derive", "label": 4, "script": {"rules": [{"rule": "Deduce", "formula": False}]}},
    ]  # fmt: skip
    proofs = [{"goals": ["g"], "steps": steps}]
    return {"format": "chcc-certificate", "version": 1, "proofs": proofs, "refutations": [], "unknown": []}  # fmt: skip


def test_no_unknown_name_or_label_in_any_field_crashes_the_checker():
    document = proof_with_every_step()
    assert chcc.check(json.dumps(document), EVERY_STEP).proved == ("g",)
    reasons = set()
    for container, key in list(places(document)):
        if (wrong := {str: "missing", int: 99}.get(type(right := container[key]))) is None:
            continue
        container[key] = wrong
        try:
            assert chcc.check(json.dumps(document), EVERY_STEP).proved == ("g",)
        except chcc.CertificateError as error:
            reasons.add(str(error).partition("fails: ")[2])
        container[key] = right
    assert reasons >= {
        "there is no clause 99",
        "there is no other clause 99",
        "there is no open clause 99",
        "there is no datatype missing",
        "there is no predicate missing",
        "there is no statement missing",
        "the program has no predicate missing",
    }

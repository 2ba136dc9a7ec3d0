import os
import pickle
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from chcc.frontends.smtlib import lower
from chcc.ir.diagnostics import CompileError
from chcc.ir.evaluate import Instance, Refutation, ReplayError
from chcc.passes.kernel.models import check_model
from chcc.passes.smt import Smt
from chcc.replay import replay
from chcc.solvers import horn_solver
from chcc.solvers.eldarica import Eldarica
from chcc.solvers.installation import cached_launcher, find_eldarica, install_eldarica

LISTS = """(declare-datatype |my list| ((nil) (cons (hd Int) (tl |my list|))))
(declare-fun len (|my list| Int) Bool) (declare-fun step (Int Int) Bool)
(declare-fun unused (Int) Bool) (declare-fun empty () Bool)
(assert (forall ((n Int)) (step n (+ n 1))))
(assert (len nil 0))
(assert (forall ((x Int) (t |my list|) (m Int) (n Int))
  (=> (and (len t m) (step m n)) (len (cons x t) n))))
(assert (=> (and empty (len nil 0)) false))
(assert (forall ((l |my list|) (n Int)) (=> (and (len l n) (is-cons l)) CLAIM)))"""
SAFE = lower(LISTS.replace("CLAIM", "(> n 0)"), "t.smt2").module
UNSAFE = lower(LISTS.replace("CLAIM", "(< n 3)"), "t.smt2").module


def solver(name):
    if name == "eldarica" and not find_eldarica():
        reason = "Eldarica is not installed: run `chcc setup eldarica`"
        (pytest.fail if os.environ.get("CHCC_REQUIRE_ELDARICA") == "1" else pytest.skip)(reason)
    return pickle.loads(pickle.dumps(horn_solver(name)))


def program(folder, name, script):
    path = folder / name
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path


@pytest.mark.parametrize(("name", "variant"), [*(("z3", n) for n in range(4)), ("eldarica", 0)])
def test_models_check_and_refutations_replay(name, variant):
    answer = solver(name)(SAFE, 120, variant)
    assert [entry.predicate for entry in answer.model] == list(SAFE.predicate)
    check_model(answer.model, SAFE.clauses, Smt(SAFE.datatypes))
    refutation = solver(name)(UNSAFE, 120, variant).refutation
    replay(UNSAFE, refutation)
    assert refutation.goal == "goal.2"


def test_unknown_solver():
    with pytest.raises(CompileError, match="unknown solver"):
        horn_solver("oracle")


def test_refutation_over_opaque_sorts():
    script = """(declare-datatype B ((box (in Real))))(declare-fun p (B Int) Bool)
    (assert (p (box 1.0) 0))
    (assert (forall ((x Real) (n Int)) (=> (p (box x) n) (p (box (* 0.5 x)) (+ n 1)))))
    (assert (forall ((b B) (n Int)) (=> (p b n) (> (in b) LIMIT))))"""
    module, stricter = (lower(script.replace("LIMIT", x), "t").module for x in ("0.3", "0.2"))
    refutation = solver("z3")(module, 60).refutation
    replay(module, refutation)
    first, *rest = refutation.instances
    for other, steps in [
        (stricter, refutation.instances),
        (module, rest),
        (module, [first]),
        (module, [Instance(first.clause, ()), *rest]),
        (module, [Instance(99, ()), *rest]),
    ]:
        with pytest.raises(ReplayError):
            replay(other, refutation._replace(instances=tuple(steps)))


def test_real_division_by_zero_refutes_nothing():
    module = lower("(assert (forall ((x Real)) (=> (= x 0.0) (= (/ 1.0 x) 2.0))))", "t").module
    guess = Refutation("goal", (Instance(0, (None,)),))
    with pytest.raises(ReplayError):
        replay(module, guess)


@pytest.mark.parametrize(
    ("script", "status"),
    [
        ("exit 1", "unknown"),
        ("kill -s SEGV $$", "unknown"),
        (r"printf '\377\000(((unsatisfactory'", "unknown"),
        ("echo sat; echo '(error \"out of memory\")'", "unknown"),
        (r"printf 'sat\n(\n(define-fun P0 ((A Int)) Bool (oops A))\n)\n'", "unknown"),
        (r"printf 'Warning: old\nsat\n(\n)\n(error \"late\")'", "sat"),
        (r"printf 'unsat\n\n0: false -> 0, 7, 1\n1: (P0 -> 0\n'", "unsat"),
    ],
)
def test_a_faulty_eldarica_costs_only_its_answer(tmp_path, script, status):
    answer = Eldarica((str(program(tmp_path, "eld", script)),))(SAFE, 60)
    assert (answer.status, answer.refutation) == (status, None)


def eventually(condition):
    for _ in range(3000):
        if condition():
            return True
        time.sleep(0.01)
    return False


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("kill_caller", [False, True])
def test_a_hanging_eldarica_leaves_nothing_behind(tmp_path, kill_caller):
    note = tmp_path / "note"
    script = (
        f'sleep 300 & for file; do :; done; echo "$! $file" >{note}.new; mv {note}.new {note}; wait'
    )
    code = "from chcc.ir.module import Module; from chcc.solvers.eldarica import Eldarica;"
    code += f"Eldarica(({str(program(tmp_path, 'eld', script))!r},))(Module(), {300 if kill_caller else 1})"
    with subprocess.Popen([sys.executable, "-c", code]) as caller:
        assert eventually(note.exists)
        if kill_caller:
            caller.kill()
    pid, file = note.read_text().strip().split(" ", 1)
    assert eventually(lambda: has_ended(int(pid)))
    assert not Path(file).exists()


def test_installation_and_lookup(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("CHCC_ELDARICA", raising=False)
    with pytest.raises(CompileError, match="chcc setup eldarica"):
        horn_solver("eldarica")
    program(tmp_path, "java", "")
    with pytest.raises(CompileError, match="needs Maven"):
        install_eldarica()
    program(tmp_path, "mvn", "echo offline; exit 1")
    with pytest.raises(CompileError, match="could not fetch"):
        install_eldarica()
    assert not list(cached_launcher().parent.parent.iterdir())
    program(tmp_path, "mvn", "/bin/mkdir lib; : >lib/eldarica.jar")
    assert install_eldarica() == find_eldarica() == cached_launcher()
    assert program(tmp_path, "eld", "") == find_eldarica()
    monkeypatch.setenv("CHCC_ELDARICA", str(tmp_path / "other"))
    with pytest.raises(CompileError, match="not a program"):
        find_eldarica()
    assert program(tmp_path, "other", "") == find_eldarica()

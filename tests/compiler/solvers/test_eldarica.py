"""Finding, installing and running Eldarica, with scripts that stand in for it."""

import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from chcc.frontends.smtlib import lower
from chcc.ir.diagnostics import CompileError
from chcc.ir.evaluate import replay
from chcc.passes.findings import Attempt
from chcc.solvers import horn_solver
from chcc.solvers.eldarica import Eldarica
from chcc.solvers.installation import cached_launcher, find_eldarica, install_eldarica
from chcc.solvers.rivals import solve_with_eldarica

MODULE = lower("(declare-fun p (Int) Bool) (assert (p 0)) (assert (not (p 1)))", "t").module


def program(folder, name, script):
    path = folder / name
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path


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
    answer = Eldarica((str(program(tmp_path, "eld", script)),))(MODULE, 60)
    assert (answer.status, answer.refutation) == (status, None)


def test_as_an_engine_its_bare_word_is_backed_by_unrolling(tmp_path, monkeypatch):
    monkeypatch.setenv("CHCC_ELDARICA", str(program(tmp_path, "eld", "echo unsat")))
    counter = """(declare-rel p (Int)) (declare-var n Int) (rule (p 0)) (rule (=> (p n) (p (+ n 2))))
    (rule (not (p 6)))"""
    module = lower(counter, "t").module
    (refutation,) = solve_with_eldarica(Attempt(module, horn_solver("z3"), 60))
    replay(module, refutation)


def test_as_an_engine_it_finds_nothing_where_it_is_missing(tmp_path, monkeypatch):
    monkeypatch.setenv("CHCC_ELDARICA", str(tmp_path / "none"))
    assert not list(solve_with_eldarica(Attempt(MODULE, horn_solver("z3"), 60)))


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

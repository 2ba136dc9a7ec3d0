"""`solve` in place of z3 and eld: their flags, scripts, and conversations over a pipe."""

import gzip
import math
import subprocess
import sys

import pytest
import z3

from chcc.cli.arguments import parse_arguments
from chcc.ir.module import Module
from chcc.passes.findings import HornAnswer
from chcc.scripting.settings import Settings
from chcc.solvers.tuning import Tuned

SOLVE = [sys.executable, "-m", "chcc", "solve"]
RULES = """\
(set-logic HORN)
(declare-fun at (Int) Bool)
(assert (at (- 1)))
(assert (forall ((n Int)) (=> (at n) (at (+ n 3)))))
"""
SAFE, UNSAFE = "(assert (not (at (- 2))))\n", "(assert (not (at 2)))\n"


@pytest.mark.parametrize(
    ("words", "seconds", "settings", "warnings"),
    [
        ("-smt2 -t:500 f", math.inf, [("timeout", "500")], 0),
        ("-hsmt -t:5000 f", 5000, [], 0),
        ("-t:5 f", 5, [], 1),
        ("-in -t:5000", math.inf, [("timeout", "5000")], 1),
        ("f -T:7 fp.validate=true", 7, [("fp.validate", "true")], 0),
        ("-T:0 --goal a=b f", math.inf, [], 0),
        ("-abstract:off -t:9 f", 9, [], 1),
    ],
)
def test_flags_are_read_in_their_solvers_dialect(words, seconds, settings, warnings):
    flags = parse_arguments(["solve", *words.split()]).flags
    assert (flags.seconds, flags.settings, len(flags.warnings)) == (seconds, settings, warnings)


@pytest.mark.parametrize("words", ["-T:soon f", "-in f", "-model", "-dimacs f"])
def test_bad_flags_are_usage_errors(words):
    with pytest.raises(SystemExit, match="2"):
        parse_arguments(["solve", *words.split()])


def test_only_sound_tuning_reaches_spacer():
    settings = Settings()
    assert settings.set("fp.spacer.max-level", "7") is None
    for ignored in [
        "fp.spacer.nothing=1",
        "fp.xform.slice=3",
        "fp.engine=bmc",
        "fp.spacer.trace_file=x",
    ]:
        assert settings.set(*ignored.split("="))
    seen = []

    def spy(*_):
        seen.append(z3.get_param("fp.spacer.max_level"))
        return HornAnswer("unknown")

    try:
        Tuned(spy, tuple(settings.tuning.items()))(Module(), 1.0)
    finally:
        z3.reset_params()
    assert (seen, len(settings.tuning)) == (["7"], 1)


def test_each_check_of_a_file_has_an_answer_and_a_certificate(cli, tmp_path):
    (tmp_path / "s.smt2").write_text(
        f'(set-option :smt.mbqi false){RULES}(push 1){UNSAFE}(echo "a ""b""")(check-sat)(get-model)'
        f"(pop 1){SAFE}(check-sat)(get-value ((at 2)))(check-sat-assuming ((not (at 5))))"
        "(get-info :name)(get-unsat-core)(exit)(check-sat)"
    )
    result = cli("solve", "--certificate=c", "s.smt2")
    assert result.stdout.splitlines() == [
        *('a "b"', "unsat", '(error "there is no model: the answer was unsat")'),
        *("sat", "(((at 2) true))", "unsat", '(:name "chcc")', "unsupported"),
    ]
    assert result.stderr.startswith("s.smt2:1:1: warning: the option :smt.mbqi is ignored")
    assert cli("check", "--query=3", "c.3", "s.smt2").returncode == 0
    assert cli("check", "--query=2", "c.3", "s.smt2").returncode == 1


@pytest.mark.parametrize(
    ("flag", "expected"),
    [
        ("-cex", "unsat\n\n0: FALSE -> 1\n1: at(2) -> 2\n2: at(-1)\n"),
        ("-scex", "unsat\n\n0: false -> 1\n1: (at 2) -> 2\n2: (at (- 1))\n"),
    ],
)
def test_eldaricas_flags_print_its_derivation(cli, flag, expected):
    script = f'{RULES}{UNSAFE}(echo "hello")(check-sat)(get-proof)'
    assert cli("solve", "-hsmt", "-in", flag, stdin=script).stdout == expected


def test_queries_of_the_same_clauses_get_one_verdict(cli):
    script = "(declare-rel a ())(declare-rel b ())(rule b)(query a)(query b)"
    assert cli("solve", "-", stdin=script).stdout == "unsat\n"
    assert cli("solve", "-in", stdin=script).stdout == "sat\nunsat\n"


def test_a_fault_on_a_pipe_is_reported_in_place(cli):
    result = cli("solve", "-in", stdin=f"{RULES}{SAFE}(check-sat)\n(assert (at no))(check-sat)")
    assert result.returncode == 2 and result.stdout.startswith('sat\n(error "<stdin>:7:13: ')
    assert "\n  (assert (at no))" in result.stderr


@pytest.mark.parametrize("ending", ["(assert", "(assert (at no))"])
def test_a_file_with_a_late_fault_gets_no_verdict(cli, tmp_path, ending):
    (tmp_path / "s.smt2").write_text(f"{RULES}{SAFE}(check-sat){ending}")
    result = cli("solve", "s.smt2")
    assert (result.returncode, result.stdout) == (2, "")


def test_a_packed_script_may_come_on_a_pipe():
    packed = gzip.compress((RULES + UNSAFE).encode("utf-16"))
    result = subprocess.run([*SOLVE, "-"], input=packed, capture_output=True, check=True)
    assert result.stdout == b"unsat\n"


def test_the_hard_limit_ends_a_pipe_that_stays_open():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([*SOLVE, "-in", "-T:0.1"], **pipes) as process:
        assert process.stdout.read() == b"unknown\n"


def test_pysmt_can_use_it_as_a_generic_solver():
    from pysmt import shortcuts as smt
    from pysmt.logics import UFLIRA
    from pysmt.typing import BOOL, INT, FunctionType

    smt.get_env().factory.add_generic_solver("chcc", [*SOLVE, "-in"], [UFLIRA])
    at, n = smt.Symbol("at", FunctionType(BOOL, [INT])), smt.Symbol("n", INT)
    with smt.Solver("chcc", logic=UFLIRA) as solver:
        solver.add_assertion(at(smt.Int(0)))
        solver.add_assertion(smt.ForAll([n], smt.Implies(at(n), at(n + 2))))
        solver.push()
        solver.add_assertion(smt.Not(at(smt.Int(4))))
        assert not solver.solve()
        solver.pop()
        solver.add_assertion(smt.Not(at(smt.Int(-1))))
        assert solver.solve()
        assert solver.get_value(at(smt.Int(6))).is_true()
    with smt.Solver("chcc", logic=UFLIRA) as solver:
        solver.add_assertion(smt.Equals(n + n, smt.Int(6)))
        assert solver.solve() and solver.get_py_value(n) == 3

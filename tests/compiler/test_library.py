"""The public API, from the kinds of program that embed it."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from programs import MIXED_PL, TRUE_PL

import chcc
from chcc.inputs import select_goals
from chcc.ir import Goal, Module

TRUE, MIXED = chcc.Source("true.pl", TRUE_PL), chcc.Source("mixed.pl", MIXED_PL)


def test_each_public_name_is_there():
    assert [getattr(chcc, name).__name__ for name in chcc.__all__] == chcc.__all__
    assert not hasattr(chcc, "nothing")


def test_threads_get_their_own_answers_and_nothing_is_printed(capfd):
    def work(source):
        return chcc.solve(source), chcc.compile(source).emit()

    with ThreadPoolExecutor(3) as pool:
        answers, outputs = zip(*pool.map(work, [TRUE, MIXED, TRUE]))
    assert answers == ("sat", "unsat", "sat")
    assert outputs[0] == outputs[2] != outputs[1]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "host",
    ["", "import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()"],
    ids=["script", "with a thread as in a notebook"],
)
def test_a_script_needs_no_main_guard(tmp_path, host):
    call = f"chcc.solve(chcc.Source('true.pl', {TRUE_PL!r}))"
    (tmp_path / "script.py").write_text(f"import chcc\n{host}\nprint('once')\nprint({call})\n")
    output = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True)
    assert output == "once\nsat\n"


def test_bad_input_raises_with_its_place():
    with pytest.raises(chcc.CompileError) as caught:
        chcc.verify(chcc.Source("bad.pl", "p.\nfalse :- p, !."))
    assert caught.value.span == ("bad.pl", 2, 13)


def test_an_ill_formed_module_is_refused():
    with pytest.raises(chcc.CompileError, match="declared twice"):
        chcc.solve(Module(goals=(Goal("g"), Goal("g"))))


def test_a_bad_input_spoils_only_its_own_report():
    missing, true = chcc.verify_all(["missing.pl", TRUE])
    assert isinstance(missing.error, chcc.CompileError)
    assert (missing.answer, true.answer) == ("unknown", "sat")


def test_a_goal_name_also_selects_the_goals_under_it():
    module = Module(goals=tuple(map(Goal, ["sort: post", "sorted: post", "sort: match", "sort"])))
    assert select_goals(module.goals, (), ["sort"])[0] == ("sort: post", "sort: match", "sort")
    assert select_goals(module.goals, (), "sorted")[0] == ("sorted: post",)


def test_the_documented_modules_need_no_import_of_their_own():
    subprocess.run([sys.executable, "-c", "import chcc; chcc.stack; chcc.ir.terms"], check=True)


def test_a_directory_is_a_batch(tmp_path):
    for source in (TRUE, MIXED):
        (tmp_path / source.name).write_text(source.content)
    assert [report.answer for report in chcc.verify_all(tmp_path)] == ["unsat", "sat"]


def test_text_is_read_as_a_file_would_be(tmp_path):
    source = chcc.Source(tmp_path / "a.pl", "\ufeff" + TRUE_PL.replace("\n", "\r"))
    assert chcc.load(source).module.goals[0].span == (str(tmp_path / "a.pl"), 3, 1)


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: chcc.load(chcc.Source("a.pl", "", "smtlib")), "`smtlib` is none of chcc's"),
        (lambda: chcc.check(None, TRUE), "there is no certificate"),
        (lambda: chcc.compile(TRUE, "none").emit("smt"), "there are: smt2"),
        (lambda: chcc.compile(TRUE, passes=[chcc.Pass("a b", "", print)]), "cannot name a pass"),
    ],
)
def test_misuse_is_explained(misuse, message):
    with pytest.raises((chcc.CompileError, chcc.CertificateError), match=message):
        misuse()

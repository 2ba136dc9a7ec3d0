import json
import sys
from pathlib import Path
from unittest.mock import patch

import pytest
import z3

import chcc
from benchmarks import ablation, compare, limits
from benchmarks.first_order import first_order
from benchmarks.measure import Measurement, measure
from benchmarks.report import Score, score
from benchmarks.suite import Journal, Run, Setting, Task, sample
from benchmarks.tools import answer_of


def test_ablation_finds_the_technique_that_a_task_needs(capsys):
    task = Path(__file__).parents[1] / "power" / "problems" / "lemma_lifting.pl"
    with patch.object(ablation, "_SLICES", 1):
        assert ablation.main([str(task), "--only", "lifting", "--only", "cancellation"]) == 0
    rows = capsys.readouterr().out.replace(" ", "").splitlines()
    assert rows[-2:] == ["|lifting|1|1|1|", "|cancellation|0|0|0|"]


def test_score():
    cases = [("sat", "sat", 1), ("?", "unsat", 3), ("sat", "unsat", 1), ("sat", "sat", 12)]
    cases += [("error", "error", 2), ("error", "sat", 1), ("?", "crash", 1), ("?", "unknown", 10)]
    results = [(Task("t", e), Run("z3", "t", a, s, 5 * s, 0.5, {})) for e, a, s in cases]
    assert score(results, 10) == Score(8, 1, 1, 1, 2, 1, (1 + 3 + 2 + 5 * 20) / 8, 4, 60, 1)


@pytest.mark.parametrize(
    ("tool", "output", "status", "answer"),
    [
        ("eldarica", "Warning: x\nsat\n", 0, "sat"),
        ("z3", '(error "line 3")\nsat\n', 1, "error"),
        ("z3", "timeout\n", 0, "unknown"),
        ("z3", "", None, "unknown"),
        ("chcc", "", 2, "error"),
        ("chcc", "", 70, "crash"),
    ],
)
def test_answers(tool, output, status, answer):
    assert answer_of(tool, Measurement(output, status, 0, 0)) == answer


def test_a_larger_sample_includes_a_smaller_one():
    tasks = [Task(str(n), "?") for n in range(50)]
    assert set(sample(tasks, 5, 1)) < set(sample(tasks, 9, 1)) != set(sample(tasks, 9, 2))


def test_the_journal_survives_a_torn_line_but_not_another_setting(tmp_path):
    path, setting = tmp_path / "runs.jsonl", Setting("f", 1.0, 1, ())
    Journal(path, setting).add(run := Run("z3", "a", "sat", 1, 1, 1, {}))
    path.write_text(path.read_text() + '{"tool": "z')
    Journal(path, setting).add(run._replace(path="b"))
    assert list(Journal(path, setting).runs) == [("z3", "a"), ("z3", "b")]
    with pytest.raises(ValueError, match="another setting"):
        Journal(path, setting._replace(timeout=2.0))


def test_memory_counts_children_and_the_deadline_kills():
    child = f"{sys.executable} -c 'import time; x = b\"x\" * 80_000_000; time.sleep(1)'; true"
    assert measure(["sh", "-c", child], 60).megabytes > 70
    assert measure(["sleep", "300"], 0.05).status is None


@pytest.mark.parametrize("shape", limits.SHAPES, ids=lambda shape: shape.suffix + shape.name)
def test_the_inputs_for_limits_have_the_size_asked_for_and_only_that_is_wrong(shape):
    assert 10_000 <= len(shape.text(10_100)) < 10_400
    if shape.suffix != ".json":  # no JSON of these shapes is a module
        assert chcc.load(chcc.Source(f"small{shape.suffix}", shape.text(40))).module.clauses


def test_compare_reports_and_resumes(tmp_path, capsys):
    (tmp_path / "good.smt2").write_text("(assert (< 1 2))(check-sat)")
    (tmp_path / "bad.smt2").write_text("(assert (< 2 1))(check-sat)")
    (tmp_path / "expected.tsv").write_text("path\texpected\ngood.smt2\tsat\nbad.smt2\tsat\n")
    out = tmp_path / "out"
    arguments = [str(tmp_path), "--out", str(out), "--timeout", "60", "--certificates", "z3"]
    assert compare.main([*arguments, "--tools", "z3"]) == 0
    assert compare.main([*arguments, "--tools", "z3", "chcc"]) == 1
    runs = [json.loads(line) for line in (out / "runs.jsonl").read_text().splitlines()[1:]]
    assert [run["tool"] for run in runs] == ["z3", "z3", "chcc", "chcc"]
    report = capsys.readouterr().out
    assert "WRONG: chcc says unsat on bad.smt2" in report
    assert "2 of 2 certificates are accepted with z3" in report
    assert (out / "cactus.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("value", "is_theorem"), [(2, True), (3, False)])
def test_cvc5_gets_a_tip_problem_as_plain_smtlib(value, is_theorem):
    text = f"""(declare-datatype box (par (a) ((box (content a)))))
    (define-fun map (par (a) (((f (=> a a)) (b (box a))) (box a))) (box (@ f (content b))))
    (prove (= (map (lambda ((x Int)) (+ x 1)) (box 1)) (box {value})))"""
    solver = z3.Solver(ctx=z3.Context())
    solver.from_string(first_order(text, "t.smt2"))
    assert (solver.check() == z3.unsat) == is_theorem

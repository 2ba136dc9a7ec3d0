"""`verify`, `solve` and `check`, end to end."""

import json

import pytest
from programs import HARD_PL, LENGTH, MIXED_PL, TRUE_PL


@pytest.fixture(autouse=True)
def inputs(tmp_path):
    files = {"true.pl": TRUE_PL, "mixed.pl": MIXED_PL, "hard.pl": HARD_PL}
    for name, text in {**files, "bad.pl": LENGTH + "false :- len(L, N), !.\n"}.items():
        (tmp_path / name).write_text(text)


def test_verify_gives_a_line_for_each_goal(cli):
    result = cli("verify", "mixed.pl")
    lines = result.stdout.splitlines()
    assert (result.returncode, result.stderr) == (1, "")
    assert lines[:2] == ["proved   natural  mixed.pl:3", "refuted  short    mixed.pl:4"]
    assert "counterexample:" in lines[2] and "N = 2" in lines[2]
    assert "2 goals: 1 proved, 1 refuted" in lines


def test_verify_exits_0_when_the_chosen_goals_are_proved(cli):
    result = cli("verify", "mixed.pl", "--goal", "natural", "--explain", "--stats")
    assert result.returncode == 0
    assert "short" not in result.stdout and "The proof of natural used" in result.stdout
    assert "1 settled" in result.stderr


def test_verify_exits_3_when_a_goal_is_unknown(cli):
    result = cli("verify", "--timeout", "0.5", "hard.pl")
    assert result.returncode == 3 and result.stdout.startswith("unknown")


@pytest.mark.parametrize(
    ("arguments", "answer"),
    [("true.pl", "sat"), ("mixed.pl", "unsat"), ("--timeout 0.5 hard.pl", "unknown")],
)
def test_solve_prints_the_answer_alone(cli, arguments, answer):
    result = cli("solve", *arguments.split())
    assert (result.returncode, result.stdout, result.stderr) == (0, f"{answer}\n", "")


@pytest.mark.eldarica
def test_eldarica_can_be_the_solver(cli):
    assert cli("solve", "--solver", "eldarica", "true.pl").stdout == "sat\n"


def test_a_solver_that_prints_rubbish_decides_nothing(cli, tmp_path):
    (tmp_path / "eld").write_text("#!/bin/sh\necho unsat; echo '0: FALSE'; exit 3\n")
    (tmp_path / "eld").chmod(0o755)
    arguments = "solve", "--solver=eldarica", "--timeout=2", "hard.pl"
    result = cli(*arguments, env={"CHCC_ELDARICA": str(tmp_path / "eld")})
    assert (result.returncode, result.stdout) == (0, "unknown\n")


@pytest.mark.parametrize("command", [[], ["verify"], ["solve"]], ids=str)
def test_bad_input_is_shown_in_place_with_no_verdict(cli, command):
    result = cli(*command, "bad.pl")
    message, line, caret = result.stderr.splitlines()[:3]
    assert (result.returncode, result.stdout) == (2, "")
    assert message.startswith("bad.pl:3:21: error: ")
    assert line[caret.index("^")] == "!"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("verify missing.pl", "cannot read missing.pl"),
        ("verify --goal nat true.pl", "no goal `nat` (there are: natural)"),
        ("verify --timeout nan true.pl", "positive number"),
        ("verify --jobs 0 true.pl", "positive integer"),
        ("verify --certificate true.pl true.pl", "would overwrite the input"),
        ("verify --certificate nowhere/c.json true.pl", "directory does not exist"),
        ("verify -", "--from"),
        ("check missing.json true.pl", "cannot read missing.json"),
    ],
)
def test_bad_usage_exits_2(cli, arguments, message):
    result = cli(*arguments.split())
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


def test_an_input_with_no_goal_is_never_silently_proved(cli):
    verified, solved = (cli(c, "--from=ir", "-", stdin="chc 1.") for c in ("verify", "solve"))
    assert (verified.returncode, verified.stdout) == (2, "")
    assert solved.stdout == "sat\n" and "warning: <stdin> has no goal" in solved.stderr


def test_a_directory_gives_a_line_and_a_certificate_for_each_file(cli, tmp_path):
    (tmp_path / "hard.pl").rename(tmp_path / "hard.txt")
    (tmp_path / "sub").mkdir()
    (tmp_path / "true.pl").rename(tmp_path / "sub/true.pl")
    result = cli("verify", "--json", "--certificate", "proofs", ".")
    bad, mixed, true = map(json.loads, result.stdout.splitlines())
    assert result.returncode == 2
    assert bad["status"] == "error"
    assert bad["error"]["span"] == {"file": "./bad.pl", "line": 3, "column": 21}
    assert [goal["status"] for goal in mixed["goals"]] == ["proved", "refuted"]
    assert ["N", "2"] in mixed["goals"][1]["counterexample"]["values"]
    assert (true["file"], true["status"], true["version"]) == ("./sub/true.pl", "proved", 1)

    accepted = cli("check", "proofs/mixed.pl.json", "mixed.pl")
    assert accepted.returncode == 0
    assert (
        accepted.stdout == "proved   natural\nrefuted  short\naccepted: it certifies 2 of 2 goals\n"
    )
    refused = cli("check", "proofs/sub/true.pl.json", "mixed.pl")
    assert refused.returncode == 1
    assert refused.stdout == "refused: it does not mention the goal short\n"


def test_several_files_end_with_a_summary(cli):
    result = cli("verify", "mixed.pl", "true.pl")
    assert result.returncode == 1
    assert result.stdout.endswith("\n\nrefuted  mixed.pl\n2 files: 1 proved, 1 refuted\n")


def test_in_a_batch_every_error_names_its_file(cli):
    result = cli("verify", "--goal=short", "mixed.pl", "true.pl")
    assert result.stderr.startswith("true.pl: error: there is no goal `short`")


def test_one_certificate_can_go_into_a_directory(cli, tmp_path):
    assert cli("verify", "--certificate=.", "true.pl").returncode == 0
    assert json.loads((tmp_path / "true.pl.json").read_text())["proofs"]


def test_the_report_says_which_functions_terminate(cli):
    scala = """
    def same(x: BigInt): BigInt = { x } ensuring (_ == x)
    def spin(x: BigInt): BigInt = { spin(x) } ensuring (_ == x)
    """
    result = cli("verify", "--from=scala", "-", stdin=scala)
    assert result.returncode == 0
    assert "Termination was shown for same.\nTermination was not shown for spin" in result.stdout

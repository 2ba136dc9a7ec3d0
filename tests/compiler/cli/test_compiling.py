"""The bare command, end to end."""

import os
import shlex
import subprocess
import sys

import pytest
from programs import MIXED_PL, TRUE_PL

from chcc.cli.output import write_output
from chcc.ir.diagnostics import CompileError
from chcc.ir.text import parse_ir

PLUGIN = """
from chcc import Pass

def count(workspace):
    workspace.counters["goals"] += len(workspace.goals)

COUNT = Pass("count", "count the goals", count)
CRASH = Pass("crash", "divide by zero", lambda workspace: 1 // 0)
"""


@pytest.fixture(autouse=True)
def inputs(tmp_path):
    plugins = {"own.py": PLUGIN, "broken.py": "import chcc\nX = chcc.Pas\n"}
    for name, text in {"true.pl": TRUE_PL, "mixed.pl": MIXED_PL, **plugins}.items():
        (tmp_path / name).write_text(text)


def test_the_default_is_the_same_datatype_free_smtlib_every_time(cli):
    first, second = (cli("true.pl", env={"PYTHONHASHSEED": seed}) for seed in "12")
    assert (first.returncode, first.stderr, first.stdout) == (0, "", second.stdout)
    assert "(set-logic HORN)" in first.stdout and "declare-datatype" not in first.stdout
    assert "sat carries back" in first.stdout


@pytest.mark.parametrize(
    ("backend", "name"),
    [("smt2", "o.smt2"), ("z3", "o.smt2"), ("prolog", "o.pl"), ("ir", "o.chc"), ("json", "o.json")],
)
def test_each_output_can_be_read_back(cli, tmp_path, backend, name):
    assert cli("-O", "none", "--emit", backend, "-o", name, "mixed.pl").stdout == ""
    assert "unsat carries back too" in (tmp_path / name).read_text()
    assert cli("solve", name).stdout == "unsat\n"


def test_one_goal_of_standard_input_can_be_compiled(cli):
    result = cli("-Onone", "--goal=short", "--emit=ir", "--from=prolog", "-", stdin=MIXED_PL)
    assert [goal.name for goal in parse_ir(result.stdout).goals] == ["short"]


def test_a_dump_replays_one_pass_alone(cli, tmp_path):
    cli("--passes=totality,normalize", "--dump-dir=dumps", "true.pl")
    dumps = sorted((tmp_path / "dumps").iterdir())
    assert [path.name for path in dumps] == [
        "000-input.chc",
        "001-totality.chc",
        "002-normalize.chc",
    ]
    replayed = cli("--passes=totality", "--emit=ir", dumps[0]).stdout
    assert parse_ir(replayed) == parse_ir(dumps[1].read_text())
    assert "Resumed from a dump" in replayed


def test_a_later_fold_replays_with_the_definitions_of_the_first(cli, tmp_path):
    free = "false :- len([_|T], N), len(U, M), N + M < 1. % positive\n"
    (tmp_path / "free.pl").write_text(TRUE_PL + free)
    cli("--passes=totality,slice,fold,unfold,fold", "--dump-dir=.", "free.pl")
    replayed = parse_ir(cli("--passes=fold", "--emit=ir", "004-unfold.chc").stdout)
    dumped = parse_ir((tmp_path / "005-fold.chc").read_text())
    assert "any_list_int" in dumped.predicate
    assert (replayed.predicates, replayed.clauses) == (dumped.predicates, dumped.clauses)


@pytest.mark.parametrize(
    ("flags", "titles"),
    [
        ("--print-after-all", ["at the start", "after totality (#1)", "after count (#2)"]),
        ("--print-changed", ["at the start", "after totality (#1)"]),
        ("--print-before=count --print-after=count", ["before count (#2)", "after count (#2)"]),
    ],
)
def test_dumps_go_to_standard_error_and_parse(cli, flags, titles):
    result = cli("--load-pass-plugin=own.py", "--passes=totality,count", *flags.split(), "true.pl")
    dumps = [dump.split(" ***\n", 1) for dump in result.stderr.split("% *** IR dump ")[1:]]
    assert [title for title, _ in dumps] == titles
    assert all(parse_ir(text).goals for _, text in dumps)


def test_the_input_is_dumped_though_no_pass_runs(cli, tmp_path):
    result = cli("-Onone", "--print-after-all", "--dump-dir=dumps", "true.pl")
    assert result.stderr == (tmp_path / "dumps/000-input.chc").read_text() + "\n"


def test_a_pipe_is_read_once(cli, tmp_path):
    cli("-Onone", "--from=prolog", "--dump-html=a.html", "/dev/stdin", stdin=TRUE_PL)
    assert "% natural" in (tmp_path / "a.html").read_text()


def test_a_suffix_that_belies_the_output_gets_a_warning(cli):
    assert "suggests `--emit ir`" in cli("-Onone", "-o", "out.chc", "true.pl").stderr
    assert cli("-Onone", "--emit=smt2", "-o", "out.chc", "true.pl").stderr == ""


def test_a_plugin_can_import_its_neighbours(cli, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "own.py").rename(tmp_path / "lib/own.py")
    (tmp_path / "lib/all.py").write_text("from own import COUNT")
    assert "count the goals" in cli("--load-pass-plugin=lib/all.py", "--list-passes").stdout


def test_a_plugin_is_listed_timed_and_counted(cli):
    assert "count the goals" in cli("--load-pass-plugin=own.py", "--list-passes").stdout
    flags = "--load-pass-plugin=own.py", "--passes=count,count", "--time-passes", "--stats"
    rows = [line.split() for line in cli(*flags, "mixed.pl").stderr.splitlines()]
    assert ["2", "count"] in [row[1:] for row in rows] and ["4", "count:", "goals"] in rows


def test_a_crash_leaves_a_command_that_replays_it(cli, tmp_path):
    flags = "--load-pass-plugin=own.py", "--passes=totality,crash", "-o", "out"
    result = cli(*flags, "true.pl", env={"TMPDIR": str(tmp_path)})
    assert result.returncode == 70 and not (tmp_path / "out").exists()
    command = shlex.split(result.stderr.rpartition("Replay it with: chcc ")[2])
    again = cli(*command, env={"TMPDIR": str(tmp_path)})
    assert again.returncode == 70 and "ZeroDivisionError" in again.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "no input file"),
        ("own.py", "cannot tell the language"),
        ("-O fast true.pl", "no pass `fast`"),
        ("--passes repeat(totality true.pl", "cannot read the pipeline"),
        ("--print-after fast true.pl", "no pass `fast`"),
        ("--load-pass-plugin missing.py true.pl", "cannot load the plugin"),
        ("--load-pass-plugin broken.py true.pl", "broken.py:2:5: error: cannot load the plugin"),
        ("verfy true.pl", "did you mean `verify`"),
        ("--timeout 5 verify true.pl", "`verify` must come first"),
        ("true.pl mixed.pl", "unrecognized arguments: mixed.pl"),
        ("-O none -o true.pl true.pl", "would overwrite the input"),
        ("-O none -o nowhere/out true.pl", "cannot write nowhere/out"),
    ],
)
def test_bad_usage_exits_2(cli, arguments, message):
    result = cli(*arguments.split())
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr and "Traceback" not in result.stderr


@pytest.mark.parametrize("arguments", ["-O none true.pl", "verify true.pl", "--help"])
def test_a_closed_pipe_is_quiet(tmp_path, monkeypatch, arguments):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "chcc", *arguments.split()]
    result = subprocess.run(
        command, stdout=writer, stderr=subprocess.PIPE, cwd=tmp_path, check=False
    )
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")


@pytest.mark.parametrize(
    ("redirection", "code", "message"),
    [("<&- >&-", 0, ""), (">/dev/full", 2, "chcc: error: cannot write the output: No space")],
)
def test_a_bad_standard_stream_is_never_taken_for_a_refutation(
    tmp_path, redirection, code, message
):
    command = ["sh", "-c", f'"$0" -m chcc verify true.pl {redirection}', sys.executable]
    result = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, check=False)
    assert result.returncode == code
    assert result.stderr.startswith(message) and "Traceback" not in result.stderr


def test_a_write_that_fails_midway_leaves_the_old_file(tmp_path):
    (tmp_path / "out").write_text("old")
    limited = ["sh", "-c", 'ulimit -f 1; exec "$@"', "sh", sys.executable, "-B", "-m", "chcc"]
    arguments = ["-Onone", "--emit=json", "-o", "out", "mixed.pl"]
    result = subprocess.run([*limited, *arguments], capture_output=True, cwd=tmp_path, check=False)
    assert result.returncode == 2 and b"cannot write out" in result.stderr
    assert (tmp_path / "out").read_text() == "old"
    assert not list(tmp_path.glob(".*"))


def test_an_output_keeps_its_link_and_mode(tmp_path):
    (tmp_path / "true.pl").chmod(0o600)
    (tmp_path / "link").symlink_to("true.pl")
    write_output(tmp_path / "link", "new")
    assert (tmp_path / "link").is_symlink() and (tmp_path / "true.pl").read_text() == "new"
    assert (tmp_path / "true.pl").stat().st_mode & 0o777 == 0o600
    with pytest.raises(CompileError, match="directory"):
        write_output(tmp_path, "new")


def test_help_imports_next_to_nothing(cli):
    result = cli("--help", env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert result.returncode == 0 and "chcc verify" in result.stdout
    assert "argparse" in imported
    assert imported.isdisjoint({"z3", "cattrs", "rich", "dataclasses", "chcc.ir"})


@pytest.mark.parametrize("command", [[], ["verify"]], ids=str)
def test_a_command_imports_only_what_it_uses(cli, command):
    result = cli(*command, "true.pl", env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert result.returncode == 0 and "chcc.ir.module" in imported
    unused = {"cattrs", "json", "psutil", "rich", "tree_sitter", "z3", "chcc.frontends.smtlib"}
    assert imported.isdisjoint(unused)


def test_a_file_that_a_plugin_leaves_open_is_written(cli, tmp_path):
    (tmp_path / "own.py").write_text(PLUGIN + "LOG = open('log', 'w')\nLOG.write('kept')")
    cli("--load-pass-plugin=own", "--passes=count", "true.pl")
    assert (tmp_path / "log").read_text() == "kept"

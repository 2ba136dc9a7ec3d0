"""The debugging flags of `verify` and `solve`."""

import re

import pytest
from programs import HARD_PL, MIXED_PL, TRUE_PL

import chcc
from chcc.ir.text import parse_ir
from chcc.passes.instrumentation import Observer
from chcc.proving.tracing import TraceRecorder, play_trace


@pytest.mark.parametrize("command", ["verify", "solve"])
def test_an_unknown_verdict_shows_each_engine_and_where_it_stopped(cli, tmp_path, command):
    (tmp_path / "a.pl").write_text(HARD_PL)
    flags = ["--dump-dir=d", "--dump-html=a.html", "--time-passes", "--print-after=totality"]
    done = cli(command, "--timeout=6", "--jobs=1", *flags, "a.pl")
    assert "unknown" in done.stdout
    engines = {"refute", "induction", "abstraction", "horn"}
    late = {"combination", "bounded", "eldarica"}
    assert {folder.name for folder in (tmp_path / "d").iterdir()} - late == engines
    assert all(parse_ir(dump.read_text()).predicates for dump in tmp_path.glob("d/**/*.chc"))
    assert "*** IR dump after totality (#2) in induction ***" in done.stderr
    assert re.search(r"^horn > attempt 1 \(variant 0\): ", done.stderr, re.MULTILINE)
    assert re.search(r"^ +[\d.]+ +\d+  horn-solver$", done.stderr, re.MULTILINE)
    assert "stopped after" in (tmp_path / "d/refute/notes.txt").read_text()
    assert "horn > attempt 1 (variant 0)" in (tmp_path / "a.html").read_text()


def test_several_files_get_a_folder_and_a_page_each(cli, tmp_path):
    (tmp_path / "a.pl").write_text(TRUE_PL)
    (tmp_path / "b.pl").write_text(MIXED_PL)
    assert cli("verify", "--dump-dir=d", "--dump-html=pages", "a.pl", "b.pl").returncode == 1
    assert "refuted short" in (tmp_path / "d/b.pl/refute/notes.txt").read_text()
    assert sorted(page.name for page in (tmp_path / "pages").iterdir()) == [
        "a.pl.html",
        "b.pl.html",
    ]


@pytest.mark.parametrize(
    ("flag", "message"),
    [("--print-after=nothing", "no pass `nothing`"), ("--dump-html=a.pl", "overwrite the input")],
)
def test_a_bad_flag_is_refused_before_any_verdict(cli, tmp_path, flag, message):
    (tmp_path / "a.pl").write_text(TRUE_PL)
    done = cli("verify", flag, "a.pl")
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_a_trace_that_breaks_off_names_the_unfinished_pass(tmp_path):
    class Listener(Observer):
        def after(self, run):
            heard.append(run.name)

        def note(self, text):
            heard.append(text)

    heard, path = [], tmp_path / "trace"
    recorder = TraceRecorder(path)
    recorder.before("fold", chcc.load(chcc.Source("a.pl", TRUE_PL)).module)
    recorder.note("this is cut short")
    path.write_bytes(path.read_bytes()[:-8])
    play_trace(path, Listener(), 1.0)
    assert heard == ["fold", "stopped in fold"]

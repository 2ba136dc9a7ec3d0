"""Files as people save them, and inputs at the limits, give what a clean file gives."""

import codecs
import gzip
import json

import pytest

TEXTS = {
    ".pl": "% café\nété(0).\nété(Y) :- été(X), Y is X + 2.\nfalse :- été(X), X = 4.\n",
    ".scala": "// café\nobject A {\n def été(x: BigInt): BigInt = { x } ensuring (_ != 4)\n}\n",
    ".smt2": "; café\n(declare-fun |été| (Int) Bool)\n(assert (|été| 4))\n"
    "(assert (forall ((x Int)) (=> (|été| x) false)))\n(check-sat)\n",
    ".chc": "% café\nchc 1.\npred été(int).\ngoal g.\nété(X: int) :- {X = 4}.\n"
    "false[g] :- été(X: int).\n",
}
OTHER_SUFFIXES = {".pl": [".pro", ".horn"], ".scala": [".sc"], ".smt2": [".smt"], ".chc": []}
FORMS = {
    "clean": str.encode,
    "byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "code page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
}


def verdicts(cli, *files):
    """Each file's goals, but for what names the file or the winning strategy."""
    reports = map(json.loads, cli("verify", "--json", *files).stdout.splitlines())
    return [
        [(g["status"], g["span"]["line"], g["counterexample"]["values"]) for g in report["goals"]]
        for report in reports
    ]


@pytest.mark.parametrize("suffix", TEXTS)
def test_every_form_of_a_file_gives_the_same_result(cli, tmp_path, suffix):
    clean = TEXTS[suffix].encode()
    files = {f"{form}{suffix}": save(TEXTS[suffix]) for form, save in FORMS.items()}
    files |= {f"naïve{other}": clean for other in [suffix.upper(), *OTHER_SUFFIXES[suffix]]}
    files[f"packed{suffix}.gz"] = gzip.compress(clean)
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    results = verdicts(cli, ".")
    assert results[0][0][0] == "refuted"
    assert results == results[:1] * len(files)


@pytest.mark.parametrize("suffix", TEXTS)
def test_characters_pasted_from_a_pdf_work_or_are_named(cli, tmp_path, suffix):
    (tmp_path / f"space{suffix}").write_text(TEXTS[suffix].replace(" ", "\u00a0"))
    (tmp_path / f"quote{suffix}").write_text(TEXTS[suffix].replace("été", "\u2018été\u2019"))
    reports = [json.loads(line) for line in cli("verify", "--json", ".").stdout.splitlines()]
    assert len(reports) == 2
    for report, names in zip(reports, [("2018", "quot"), ("00a0", "no-break")]):
        if report["status"] != "refuted":
            assert any(name in report["error"]["message"].lower() for name in names)


def test_a_list_literal_of_ten_thousand_elements_works(cli, tmp_path):
    literal = ",".join(map(str, range(10_000)))
    (tmp_path / "long.pl").write_text(f"p([{literal}]).\nfalse :- p([X|_]), X = 0.\n")
    assert cli("solve", "long.pl").stdout == "unsat\n"


def test_a_let_five_thousand_deep_works(cli, tmp_path):
    lets = "".join(f"(let ((x{n + 1} (+ x{n} 1))) " for n in range(5000))
    (tmp_path / "deep.smt2").write_text(
        f"(declare-fun p (Int) Bool) (assert (forall ((x0 Int)) {lets}"
        f"(=> (= x0 0) (p x5000)){')' * 5000}))"
        "(assert (forall ((x Int)) (=> (and (p x) (< x 5000)) false))) (check-sat)"
    )
    assert cli("solve", "deep.smt2").stdout == "sat\n"


@pytest.mark.parametrize(
    ("suffix", "opening", "closing"),
    [
        (".pl", "false :- 1 = ", "."),
        (".scala", "def f: BigInt = ", ""),
        (".smt2", "(assert ", ")"),
        (".chc", "chc 1. goal g. false[g] :- {1 = ", "}."),
    ],
)
def test_nesting_past_the_limit_is_refused_clearly(cli, tmp_path, suffix, opening, closing):
    nested = ("(- " if suffix == ".smt2" else "(1 + ") * 50_000 + "1" + ")" * 50_000
    (tmp_path / f"deep{suffix}").write_text(opening + nested + closing)
    result = cli(f"deep{suffix}")
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.startswith(f"deep{suffix}:1:") and len(result.stderr) < 1000


def test_a_memory_limit_too_low_for_any_work_gives_unknown(cli, tmp_path):
    (tmp_path / "a.pl").write_text(TEXTS[".pl"])
    result = cli("verify", "--memory-limit=1", "a.pl")
    assert result.returncode == 3 and "out of memory" in result.stdout


def test_control_characters_in_names_never_reach_the_terminal(cli):
    result = cli("verify", "--from=ir", "-", stdin='chc 1. goal "\\u001b[2J".')
    assert result.returncode == 0 and "\x1b" not in result.stdout

"""Files that are verified together, and functions that are skipped."""

import json

import pytest

import chcc
from chcc.cli import main

MEASURES = """package shop.measures
object Money { def twice(x: BigInt): BigInt = { x + x }.ensuring(_ == 2 * x) }
"""
CLIENT = """package shop
import shop.measures.Money._
object Till { def pay(x: BigInt) = { require(x > 0); twice(x) }.ensuring(_ > x) }
"""
MIXED = """def good(x: BigInt) = { x + 1 }.ensuring(_ > x)
def root(x: BigInt): BigInt = { val r = 1.5; x }.ensuring(_ >= 0)
def user(x: BigInt) = { root(x) }.ensuring(_ >= 0)
"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    write("src/measures/Money.scala", MEASURES)
    write("src/Till.scala", CLIENT)
    return write


def goals(reports):
    return {report.file: {goal.name: goal.status for goal in report.goals} for report in reports}


def test_files_under_a_folder_see_each_other_and_have_a_report_each(write):
    write("src/target/Generated.scala", "this is no Scala")
    write("src/project/Build.scala", "nor is this")
    write("src/project/build.properties", "")
    write("src/Names.scala", "package shop\ncase class Name(n: Int)")
    assert goals(chcc.verify_all("src")) == {
        "src/Names.scala": {},
        "src/Till.scala": {"pay: postcondition": "proved"},
        "src/measures/Money.scala": {"twice: postcondition": "proved"},
    }


def test_a_false_contract_of_another_file_proves_nothing(write):
    write("src/measures/Money.scala", MEASURES.replace("x + x", "x"))
    assert [report.status for report in chcc.verify_all("src")] == ["refuted", "refuted"]


def test_a_broken_file_still_hides_the_library_s_names(write):
    write("own/Max.scala", "package own\ndef max(a: Int, b: Int) = a\ndef broken = (")
    write("own/Use.scala", "package own\ndef f = (max(1, 2) == 2).holds")
    broken, user = chcc.verify_all("own")
    assert broken.error and "Max.scala has an error" in user.skipped[0].message


def test_a_file_s_own_definitions_win(write):
    for name, value in (("A", 1), ("B", 2)):
        write(f"loose/{name}.scala", f"def n = {value}\ndef f = (n == {value}).holds")
    assert [report.status for report in chcc.verify_all("loose")] == ["proved", "proved"]


def test_the_source_path_is_read_but_not_verified(write, capsys):
    write("src/measures/Money.scala", MEASURES.replace("x + x", "???"))
    assert main(["verify", "--json", "--source-path", "src/measures", "src/Till.scala"]) == 0
    ((goal,),) = [json.loads(line)["goals"] for line in capsys.readouterr().out.splitlines()]
    assert goal["assumptions"] == ["the contract of `Money.twice`, which is not verified"]


def test_a_certificate_finds_the_other_files(write, capsys):
    assert main(["verify", "--strict-arithmetic", "--certificate", "out", "src"]) == 0
    assert main(["check", "out/Till.scala.json", "src/Till.scala"]) == 0
    assert "read     src/measures/Money.scala" in capsys.readouterr().out
    write("src/measures/Money.scala", MEASURES.replace("x + x", "x"))
    assert main(["check", "out/Till.scala.json", "src/Till.scala"]) == 1


def test_a_skipped_function_spoils_only_what_depends_on_it(write, capsys):
    write("Mixed.scala", MIXED)
    assert main(["verify", "--json", "Mixed.scala"]) == 3
    report = json.loads(capsys.readouterr().out)
    (skipped,), (good, user) = report["skipped"], report["goals"]
    assert (skipped["name"], skipped["span"]["line"]) == ("root", 2)
    assert "floating point" in skipped["message"]
    assert (good["status"], user["status"]) == ("proved", "unknown")
    assert user["reason"] == "it depends on `root`, which was skipped"


def test_skipped_code_counts_only_if_it_has_obligations(write):
    good, root, _ = MIXED.splitlines()
    write("Prints.scala", f"{good}\ndef main(args: Array[String]): Unit = println(1.5)")
    write("Claims.scala", f"{good}\n{root}")
    assert [main(["verify", name]) for name in ("Prints.scala", "Claims.scala")] == [0, 3]
    assert chcc.solve("Claims.scala") == "unknown"


def test_a_compile_does_not_vouch_for_a_skipped_function(write):
    write("Mixed.scala", MIXED)
    with pytest.raises(chcc.CompileError, match="floating point"):
        chcc.compile("Mixed.scala", "none")
    assert chcc.compile("Mixed.scala", "none", goals=["good"]).goals == ("good: postcondition",)


def test_a_long_report_ends_with_what_failed_and_a_quiet_one_has_nothing_else(write, capsys):
    claims = [f"def f{n}(x: BigInt) = (x + {n} > x).holds" for n in range(22)]
    write("Long.scala", "\n".join(claims))
    assert main(["verify", "Long.scala"]) == 1
    *_, last = (line for line in capsys.readouterr().out.splitlines() if "Long.scala" in line)
    assert last.startswith("refuted  f0: postcondition")
    assert main(["verify", "--quiet", "Long.scala"]) == 1
    first, *details = capsys.readouterr().out.splitlines()
    assert first == last and all(line.startswith(" ") for line in details)

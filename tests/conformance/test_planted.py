import pytest

from tests.conformance.planted import LANGUAGES, ROOT, Fault, faults, python_with

FAULTS = [fault for language in LANGUAGES for fault in faults(language)]


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)
def test_each_fault_can_still_be_planted(fault):
    planted = fault.planted()
    assert planted != (ROOT / fault.file).read_text(encoding="utf-8")
    if fault.file.endswith(".py"):
        compile(planted, fault.file, "exec")


def test_a_fault_is_in_the_copy_that_runs_and_not_in_the_source():
    fault = Fault("name", "ir/json_form.py", 'FORMAT = "chcc-ir"', 'FORMAT = "planted"')
    done = python_with(fault, "-c", "from chcc.ir.json_form import FORMAT; print(FORMAT)")
    assert done.stdout == "planted\n"
    assert fault.old in (ROOT / fault.file).read_text(encoding="utf-8")

import pickle
from dataclasses import replace

import pytest
from programs import FOUR_GOALS

from chcc.ir.diagnostics import CompileError
from chcc.ir.text import parse_ir
from chcc.passes.instrumentation import Observer
from chcc.passes.kernel.steps import Prune
from chcc.passes.manager import (
    Pass,
    PassFailure,
    Repeat,
    parse_pipeline,
    print_pipeline,
    run_pipeline,
)
from chcc.passes.tactics.certification import recertify
from chcc.passes.workspace import Workspace


def drop_a_goal(workspace):
    if len(goals := tuple(workspace.kernel.goals)) > 2:
        workspace.apply(Prune(goals[:-1]))
        workspace.counters["dropped"] += 1


def corrupt(workspace):
    predicates = workspace.theory.predicates
    predicates["p"] = replace(predicates["p"], sorts=())


PASSES = {
    name: Pass(name, "", run)
    for name, run in {"drop": drop_a_goal, "idle": lambda _: None, "corrupt": corrupt}.items()
}


class Recorder(Observer):
    def __init__(self):
        self.runs = []

    def after(self, run):
        self.runs.append((run.name, run.changed, len(run.log), dict(run.counters)))


def test_a_group_repeats_until_a_round_takes_no_step():
    recorder, workspace = Recorder(), Workspace(parse_ir(FOUR_GOALS))
    module = run_pipeline(workspace, [Repeat(("drop", "idle"))], PASSES, [recorder])
    dropped, idle = ("drop", True, 1, {"dropped": 1}), ("idle", False, 0, {})
    assert recorder.runs == [dropped, idle, dropped, idle, ("drop", False, 0, {}), idle]
    assert [goal.name for goal in module.goals] == ["a", "b"]


def test_ill_formed_output_is_blamed_on_its_pass():
    with pytest.raises(PassFailure) as caught:
        run_pipeline(Workspace(parse_ir(FOUR_GOALS)), ["drop", "corrupt", "idle"], PASSES)
    assert (caught.value.name, len(caught.value.module.goals)) == ("corrupt", 3)
    assert "arity" in str(caught.value.__cause__)
    assert str(pickle.loads(pickle.dumps(caught.value))) == "the pass `corrupt` failed"


def test_the_flags_of_a_dump_are_proved_again_not_believed():
    dump = parse_ir("""chc 1.
        pred same(in int, out int) functional total.  same(X: int, Y: int) :- {Y = X}.
        pred above(in int, out int) functional.  above(X: int, Y: int) :- {Y > X}.""")
    workspace = Workspace(dump, resume=True)
    recertify(workspace, dump)
    flags = [(p.functional, p.total) for p in workspace.module().predicates]
    assert flags == [(True, True), (False, False)]


def test_a_pipeline_is_a_string():
    pipeline = parse_pipeline("idle, repeat(drop, idle),both", PASSES, {"both": ["drop", "idle"]})
    assert print_pipeline(pipeline) == "idle,repeat(drop,idle),drop,idle"


@pytest.mark.parametrize("text", ["nothing", "idle,,idle", "repeat()", "repeat(repeat(idle))", ")"])
def test_a_bad_pipeline_is_refused(text):
    with pytest.raises(CompileError):
        parse_pipeline(text, PASSES, {})

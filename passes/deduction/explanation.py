"""Finds the case in which the proof of a check is stuck, for `--explain`."""

from chcc.ir.procedures import Check, Invoke
from chcc.passes.deduction.prices import Prices
from chcc.passes.deduction.unfolding import Budget, Unfolder
from chcc.passes.findings import StuckCase
from chcc.passes.kernel.contracts.kernel import ContractKernel
from chcc.passes.kernel.contracts.loops import Machine, Run
from chcc.passes.kernel.contracts.outline import ProgramPoint
from chcc.passes.kernel.contracts.steps import Follow

# Each further unfolding only pushes the solver to larger values.
_SHALLOW = Budget(depth=4, expansions=150, rounds=25, effort=1_000_000)
_MOST_CALLS = 4


def stuck_case(kernel: ContractKernel, prices: Prices, place: ProgramPoint) -> StuckCase | None:
    """A model against the check, and those of its calls that do not return what a run gives."""
    name, position = place
    machine = Machine(kernel.code)
    with kernel.follow(Follow(name)) as frame:
        check = frame.procedure.instructions[position]
        assert isinstance(check, Check)
        unfolder = Unfolder(frame, prices)
        unfolder.advance(position)
        inputs = unfolder.observe(frame.procedure.parameters)
        if unfolder.prove(_SHALLOW) != "open":
            return None
        made = unfolder.made()
        own = [site.call for site in unfolder.sites if isinstance(site.instruction, Invoke)]
        wrong = []
        for call in dict.fromkeys(each for each in (*own, *made) if each in made):
            run, results = (
                Run(call.procedure.name, unfolder.model(call.args)),
                unfolder.model(call.results),
            )
            hidden = kernel.is_recursive(run.procedure) or call.procedure.unfolding == "never"
            if hidden and (actual := machine.results(run)) != [results] and (actual or call in own):
                wrong.append((run, results[0]))
        calls = tuple(dict.fromkeys(wrong))[:_MOST_CALLS]
        return StuckCase(check.goal, Run(name, unfolder.model(inputs)), calls)

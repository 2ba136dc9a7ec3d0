"""Ways to run a Scala source in tests, without a prover."""

from chcc.frontends.scala import lower
from chcc.frontends.scala.pipeline import compile_source
from chcc.frontends.scala.reporting.interpreter import Interpreter
from chcc.ir.verifier import verify
from chcc.passes.refute import quick_refute
from chcc.passes.sampling.samples import Sampler


def load(text):
    program = lower(text, "T.scala")
    verify(program.module)
    return program


def counterexamples(text):
    """The goals that testing refutes, each with its counterexample if that is confirmed."""
    program = load(text)
    found = quick_refute(program.module, [goal.name for goal in program.module.goals])
    return {each.goal: program.presenter.counterexample(each) for each in found}


class Runs:
    """Calls a source's functions, both in the interpreter and as clauses."""

    def __init__(self, text):
        self.lowering = compile_source(text, "T.scala")[0]
        self.module = self.lowering.module
        verify(self.module)
        self.functions = {name: function for function, name in self.lowering.names.items()}
        self._runner = Sampler(self.module).runner

    def interpret(self, name, *args):
        function = self.functions[name]
        return Interpreter(None, (), {}).run(function.body, dict(zip(function.parameters, args)))

    def derive(self, name, *args):
        """Every result that the clauses give."""
        return self._runner.answers(name, args, 2)

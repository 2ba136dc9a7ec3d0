"""A propositional circuit of `and` gates, and the question to a SAT solver whether a wire can be on."""

import re
from collections.abc import Callable, Iterable
from random import Random
from typing import Literal, TypeAlias

from chcc.passes.kernel.smt_sessions import effort_spent, z3_session

Wire: TypeAlias = int  # the number of a gate or of an input, and negative for its negation
SatModel: TypeAlias = Callable[[Wire], bool]  # which wires are on

ON: Wire = 1
OFF: Wire = -1

_PATTERNS = 128  # random inputs on which every gate is simulated
# Rewriting the graph of gates first makes the solver about three times as fast.
_CHECK = "(check-sat-using (then simplify aig (! sat :random_seed {seed})))"


class TooLarge(Exception):
    """The circuit has outgrown its budget, or its capacity."""


class Circuit:
    """Builds gates, each once, and folds constants."""

    def __init__(self, capacity: int) -> None:
        self.budget = 0  # the steps left
        self._capacity = capacity  # in gates
        self.operands: list[tuple[Wire, ...]] = [(), ()]  # of each gate; an input has none
        self._gates: dict[tuple[Wire, ...], Wire] = {}
        self._patterns = [0, -1]  # on which of the random inputs each gate is on, as bits
        self._rng = Random(0)

    def spend(self, steps: int) -> None:
        self.budget -= steps
        if self.budget < 0 or len(self.operands) > self._capacity:
            raise TooLarge

    def input(self) -> Wire:
        self.operands.append(())
        self._patterns.append(self._rng.getrandbits(_PATTERNS))
        return len(self.operands) - 1

    def all_of(self, wires: Iterable[Wire]) -> Wire:
        parts = set(wires)
        parts.discard(ON)
        if OFF in parts:
            return OFF
        if len(parts) < 2:
            return parts.pop() if parts else ON
        key = tuple(sorted(parts))
        if (gate := self._gates.get(key)) is None:
            if len(set(map(abs, key))) < len(key):
                return OFF
            self.budget -= len(key)
            gate = self._gates[key] = len(self.operands)
            self.operands.append(key)
            self._patterns.append(self._simulate(key))
        return gate

    def any_of(self, wires: Iterable[Wire]) -> Wire:
        return -self.all_of([-wire for wire in wires])

    def seen_together(self, *wires: Wire) -> bool:
        """Whether one of the random inputs turns them all on."""
        return bool(self._simulate(wires))

    def _simulate(self, wires: Iterable[Wire]) -> int:
        bits, patterns = -1, self._patterns
        for wire in wires:
            bits &= patterns[wire] if wire > 0 else ~patterns[-wire]
        return bits


class Question:
    """Whether some input turns a wire on. It has only the gates that the wire depends on."""

    def __init__(self, circuit: Circuit, wire: Wire) -> None:
        self._operands = operands = circuit.operands
        self._wire = wire
        self._tries = 0
        cone, pending = set(), [abs(wire)]
        for gate in pending:
            if gate not in cone:
                cone.add(gate)
                pending += map(abs, operands[gate])
        self._cone = sorted(cone | {ON})
        self.size = len(cone)
        self.steps = 0  # that the solver last took

    def ask(self, effort: int) -> SatModel | Literal["unsat", "unknown"]:
        """Each time the solver starts afresh, with another seed: its luck varies tenfold."""
        self._tries += 1
        session = z3_session()
        reply = session(
            f"(set-option :reproducible-resource-limit {effort})"
            f"{''.join(map(self._definition, self._cone))}"
            f"(assert (and {_name(ON)} {_name(self._wire)})){_CHECK.format(seed=self._tries)}"
        ).strip()
        self.steps = effort_spent(session)
        if reply != "sat":
            return "unsat" if reply == "unsat" else "unknown"
        inputs = " ".join([_name(gate) for gate in self._cone if not self._operands[gate]])
        on = set(map(int, re.findall(r"w(\d+) true", session(f"(get-value ({inputs}))"))))
        values: list[bool] = []
        for gate, parts in enumerate(self._operands):
            values.append(all(values[abs(p)] == (p > 0) for p in parts) if parts else gate in on)
        return lambda wire: values[abs(wire)] == (wire > 0)

    def _definition(self, gate: Wire) -> str:
        if parts := self._operands[gate]:
            return f"(define-const w{gate} Bool (and {' '.join(map(_name, parts))}))"
        return f"(declare-const w{gate} Bool)"


def _name(wire: Wire) -> str:
    return f"w{wire}" if wire > 0 else f"(not w{-wire})"

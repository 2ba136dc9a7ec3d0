"""Symbolic values: each is a union of the cases that it may be, guarded by wires of a circuit."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import TypeAlias

from chcc.ir.evaluate import Undefined, Value, evaluate
from chcc.ir.terms import App, Lit
from chcc.passes.refute.circuit import OFF, ON, Circuit, SatModel, Wire

Tag: TypeAlias = str | int  # a constructor's name, a number or a truth value


class Union:
    """On the paths that compute it, just one of its guards is on. Equal unions are identical."""

    __slots__ = ("cases", "is_number", "weight")

    def __init__(self, cases: "dict[Tag, GuardedCase]") -> None:
        self.cases = cases
        self.is_number = type(next(iter(cases))) is int
        self.weight: int = len(cases) + max([weight(fields) for _, fields in cases.values()])

    @property
    def truth(self) -> Wire:
        return self.cases[True][0] if True in self.cases else OFF

    def read(self, model: SatModel, known: "dict[Union, Value]") -> Value:
        if self not in known:
            tag = next(tag for tag, (guard, _) in self.cases.items() if model(guard))
            fields = [field.read(model, known) for field in self.cases[tag][1]]
            known[self] = (tag, *fields) if isinstance(tag, str) else tag
        return known[self]


GuardedCase: TypeAlias = tuple[Wire, tuple[Union, ...]]  # its guard, and its fields


def weight(values: Iterable[Union]) -> int:
    """It falls as a recursion consumes data, or rules numbers out."""
    return sum([value.weight for value in values])


class Unions:
    """Builds unions, and computes with them case by case."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.largest = 0  # of the constants that an undecided number has been equated with
        self._made: dict[object, Union] = {}
        self._merged: dict[tuple[tuple[Wire, Union], ...], Union] = {}
        self._equations: dict[tuple[Union, Union], Wire] = {}
        self._applied: dict[tuple[str, tuple[Union, ...]], Union] = {}

    def of(self, cases: dict[Tag, GuardedCase]) -> Union:
        if len(cases) == 1:
            ((tag, (_, fields)),) = cases.items()
            cases = {tag: (ON, fields)}
        elif len(cases) == 2:
            (tag, (guard, fields)), (other, (_, others)) = cases.items()
            cases = {tag: (guard, fields), other: (-guard, others)}
        key = type(next(iter(cases))), *cases.items()  # Python takes `True` for 1
        if (union := self._made.get(key)) is None:
            self.circuit.budget -= len(cases)
            union = self._made[key] = Union(cases)
        return union

    def constant(self, value: int) -> Union:
        return self._made.get((type(value), (value, (ON, ())))) or self.of({value: (ON, ())})

    def boolean(self, truth: Wire) -> Union:
        if truth in (ON, OFF):
            return self.constant(truth == ON)
        return self.of({False: (-truth, ()), True: (truth, ())})

    def merge(self, options: Sequence[tuple[Wire, Union]]) -> Union:
        """The option whose wire is on, given that just one is."""
        circuit = self.circuit
        wires: dict[Union, list[Wire]] = {}
        for wire, value in options:
            wires.setdefault(value, []).append(wire)
        if len(wires) == 1:
            return options[0][1]
        key = tuple([(circuit.any_of(each), value) for value, each in wires.items()])
        if key not in self._merged:
            circuit.spend(len(key))
            by_tag: dict[Tag, list[tuple[Wire, GuardedCase]]] = {}
            for wire, value in key:
                for tag, case in value.cases.items():
                    by_tag.setdefault(tag, []).append((wire, case))
            cases: dict[Tag, GuardedCase] = {}
            for tag, sources in sorted(by_tag.items()):
                guard = circuit.any_of([circuit.all_of((wire, own)) for wire, (own, _) in sources])
                if guard != OFF:
                    columns = zip(*[[(wire, f) for f in fields] for wire, (_, fields) in sources])
                    cases[tag] = guard, tuple(map(self.merge, columns))
            self._merged[key] = self.of(cases) if cases else options[0][1]
        return self._merged[key]

    def equal(self, left: Union, right: Union) -> Wire:
        if left is right:
            return ON
        if (found := self._equations.get((left, right))) is None:
            few, many = (left, right) if len(left.cases) <= len(right.cases) else (right, left)
            if few.is_number and len(few.cases) == 1 < len(many.cases):
                self.largest = max(self.largest, *map(int, few.cases))
            circuit = self.circuit
            circuit.spend(1)
            alike = [
                circuit.all_of((guard, other[0], *map(self.equal, fields, other[1])))
                for tag, (guard, fields) in few.cases.items()
                if (other := many.cases.get(tag))
            ]
            found = circuit.any_of(alike)
            self._equations[left, right] = self._equations[right, left] = found
        return found

    def apply(self, term: App, args: tuple[Union, ...]) -> Union:
        """A term's operator, on each combination of the cases of some numbers."""
        if (term.op, args) not in self._applied:
            circuit = self.circuit
            guards: dict[Tag, list[Wire]] = {}
            for row in product(*[arg.cases.items() for arg in args]):
                circuit.spend(2)
                operands = tuple([Lit(int(tag), term.sort) for tag, _ in row])
                try:
                    result = evaluate(App(term.op, operands, term.sort), {})
                except Undefined:
                    result = 0  # if it matters, the derivation does not replay
                guards.setdefault(result, []).append(circuit.all_of([case[0] for _, case in row]))
            cases: dict[Tag, GuardedCase] = {
                t: (circuit.any_of(guards[t]), ()) for t in sorted(guards)
            }
            self._applied[term.op, args] = self.of(cases)
        return self._applied[term.op, args]

    def given(self, value: Union, conditions: Sequence[Wire]) -> Union:
        """A number without the cases that the conditions plainly rule out."""
        if not value.is_number or len(value.cases) == 1:
            return value
        guards = {guard for guard, _ in value.cases.values()}
        for wire in (wire for wire in conditions if wire != ON):
            negated = {-part for part in self.circuit.operands[abs(wire)]}
            if wire in guards:
                guards = {wire}
            elif wire < 0 and negated and negated <= guards:  # it is their disjunction
                guards = negated
            else:
                guards -= {-wire, *(negated if wire > 0 else ())}
        cases = {tag: case for tag, case in value.cases.items() if case[0] in guards}
        return self.of(cases) if 0 < len(cases) < len(value.cases) else value

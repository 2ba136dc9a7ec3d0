"""The program as the prover sees it: functions that choose a clause by patterns and guards."""

from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from chcc.ir.callgraph import call_graph, components, reachable
from chcc.ir.linear import solve
from chcc.ir.module import Clause, Match, Mode
from chcc.ir.projection import project
from chcc.ir.sorts import Sort
from chcc.ir.terms import Term, Var, variables
from chcc.passes.kernel.theory import Theory


class Case(NamedTuple):
    """What decides whether one clause applies to a call."""

    parameters: tuple[Var, ...]
    patterns: tuple[Match, ...]  # on the parameters and their parts, outermost first
    inputs: frozenset[Var]  # the input parameters and their parts
    guards: tuple[tuple[Term, tuple[Var, ...]], ...]  # on those alone; each with its variables
    recursive: bool
    is_fact: bool


class Function(NamedTuple):
    """A predicate in its mode. It may well be partial, or a mere relation."""

    name: str
    sorts: tuple[Sort, ...]
    inputs: Mode
    outputs: Mode
    cases: tuple[Case, ...]
    functional: bool
    total: bool
    recursive: bool
    inspected: Mode  # the inputs that some clause takes apart
    driver: int | None  # the one input that is inspected, if no clause looks below its top
    counters: Mode  # the integer inputs that a recursive call steps
    transparent: bool  # whether it is unfolded whatever its inputs, so needs no lemma
    accumulating: bool  # whether a recursive call changes an input that is never inspected
    unknown: bool  # whether it stands for any function, and so is never unfolded
    imitated: tuple[str, ...]  # of a smart constructor: those of which it may build one
    height: int  # above that of the functions that it calls

    @property
    def input_sorts(self) -> tuple[Sort, ...]:
        return tuple([self.sorts[position] for position in self.inputs])

    @property
    def measures(self) -> bool:
        """Whether it gives just numbers and truths, for just one value."""
        return len(self.inputs) == 1 and all(self.sorts[i].kind != "data" for i in self.outputs)

    def inputs_of(self, args: Sequence[Var]) -> tuple[Var, ...]:
        return tuple([args[position] for position in self.inputs])

    def outputs_of(self, args: Sequence[Var]) -> tuple[Var, ...]:
        return tuple([args[position] for position in self.outputs])


class Functions(dict[str, Function]):
    """The table of functions, filled on demand. The `helpers` rank below all others."""

    def __init__(self, theory: Theory, modes: Mapping[str, Mode], helpers: Container[str]) -> None:
        super().__init__()
        self.theory = theory
        self.helpers = helpers
        self._modes = dict(modes)
        self._callees: dict[str, dict[str, None]] = {}
        self.reread()

    def reread(self) -> None:
        """Take in the functions that were added to the theory."""
        self.clear()
        self._modes |= self.theory.total | self.theory.functional
        self._graph = call_graph(self.theory.program)
        groups = sorted(components(self._graph), key=lambda group: group[0] not in self.helpers)
        self._height = {name: height for height, group in enumerate(groups) for name in group}

    def __missing__(self, name: str) -> Function:
        sorts, inputs = self.theory.predicates[name].sorts, self._modes[name]
        clauses, height = self.theory.program[name], self._height[name]
        cases = tuple(
            _case(clause, inputs, any(self._height[c.predicate] == height for c in clause.calls))
            for clause in clauses
        )
        recursive = any(case.recursive for case in cases)
        inspected = tuple(
            position
            for position in inputs
            if any(m.subject == case.parameters[position] for case in cases for m in case.patterns)
        )
        carried = [i for i in inputs if i not in inspected and sorts[i].kind == "data"]
        self[name] = Function(
            name,
            sorts,
            inputs,
            tuple(position for position in range(len(sorts)) if position not in inputs),
            cases,
            functional=name in self.theory.functional,
            total=self.theory.total.get(name) == inputs,
            recursive=recursive,
            inspected=inspected,
            driver=inspected[0] if len(inspected) == 1 and all(map(_is_shallow, cases)) else None,
            counters=tuple(i for i in inputs if any(_counts(clause, i) for clause in clauses)),
            transparent=not inspected and not recursive and not self.theory.is_unknown(name),
            accumulating=any(_changes(clause, i) for clause in clauses for i in carried),
            unknown=self.theory.is_unknown(name),
            imitated=() if recursive else tuple(_imitated(clauses, inputs)),
            height=height,
        )
        return self[name]

    def callees(self, name: str) -> dict[str, None]:
        """A function and all that it depends on."""
        if name not in self._callees:
            self._callees[name] = reachable(self._graph, [name])
        return self._callees[name]

    def used_by(self, clause: Clause) -> tuple[str, ...]:
        """The functions that a clause depends on, callees first."""
        used = {name: None for call in clause.calls for name in self.callees(call.predicate)}
        return tuple(sorted(used, key=self._height.__getitem__))


def _case(clause: Clause, mode: Mode, recursive: bool) -> Case:
    assert clause.head
    parameters = clause.head.args
    on_inputs, inputs = _patterns(clause, [parameters[position] for position in mode])
    on_all, seen = _patterns(clause, parameters)
    guards = [c for c in project(clause.constraints, seen) if variables(c).keys() <= seen.keys()]
    return Case(
        parameters,
        tuple(dict.fromkeys([*on_inputs, *on_all])),
        frozenset(inputs),
        tuple((guard, tuple(variables(guard))) for guard in guards),
        recursive,
        is_fact=not clause.calls,
    )


def _patterns(clause: Clause, roots: Sequence[Var]) -> tuple[list[Match], dict[Var, None]]:
    """The matches on some variables and their parts, outermost first; and all those variables."""
    matches: dict[Var, list[Match]] = {}
    for match in clause.matches:
        matches.setdefault(match.subject, []).append(match)
    found = [match for root in roots for match in matches.pop(root, ())]
    for match in found:
        found += (inner for field in match.fields for inner in matches.pop(field, ()))
    return found, dict.fromkeys([*roots, *(field for match in found for field in match.fields)])


def _imitated(clauses: Sequence[Clause], mode: Mode) -> dict[str, None]:
    """The constructors that a function by cases applies to just the inputs."""
    found: dict[str, None] = {}
    for clause in clauses if len(clauses) > 1 else ():
        assert clause.head
        terms = {match.subject: match[1:] for match in clause.matches}
        inputs = [terms.get(v, v) for v in (clause.head.args[position] for position in mode)]
        for subject, constructor, fields in clause.matches:
            is_result = subject in clause.head.args and clause.head.args.index(subject) not in mode
            if is_result and len(fields) > 1 and [terms.get(v, v) for v in fields] == inputs:
                found[constructor] = None
    return found


def _is_shallow(case: Case) -> bool:
    return sum(match.subject in case.inputs for match in case.patterns) <= 1


def _counts(clause: Clause, position: int) -> bool:
    """Whether a recursive call gets another number here, as `N - 1` is."""
    assert clause.head
    parameter = clause.head.args[position]
    computed = any(solve(constraint, parameter) is not None for constraint in clause.constraints)
    return parameter.sort.kind == "int" and computed and _changes(clause, position)


def _changes(clause: Clause, position: int) -> bool:
    """Whether a recursive call gets anything but the parameter here."""
    head = clause.head
    assert head
    return any(
        call.predicate == head.predicate and call.args[position] != head.args[position]
        for call in clause.calls
    )

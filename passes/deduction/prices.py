"""What it costs to expand a call: the less an expansion is likely to help, the more."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from chcc.ir.callgraph import reachable
from chcc.ir.procedures import Block, Instruction, Invoke, Let, Procedure, operands
from chcc.ir.sorts import BOOL
from chcc.ir.terms import FALSE, TEST, App, Term, Var, subterms, variables
from chcc.passes.deduction.keys import Domains
from chcc.passes.deduction.patterns import CallPattern, pattern_sets
from chcc.passes.kernel.contracts.outline import Outline

CONTRACT = 1
PLAIN_BODY = 1  # of a function that does not recur, or on data whose constructor is at hand
LARGE_BODY = 3  # of one that does not recur, but has a contract to spare its callers the body
COUNTING_BODY = 3  # of one that recurs on something other than data
SPLITTING_BODY = 4  # of one that recurs, on data that nothing has looked into yet
STATEMENT = 1  # the body of a lemma that is called for what its body says
PEEK = 2  # on top, for a test of data that nothing has looked into yet
LATE_BODY = 12
PROMISED = 2  # on top, for the body of a function with a contract that the obligation does not name
HINTS = 6
WITNESS, INSTANCE, FIELD = 1, 1, 3  # of a quantifier's counterexample, instance, and further value
UNASKED = 2  # on top, for an instance at a value that nothing looks up
ARGUMENT = 1  # at most, of a call whose result a wanted call is given
MATCHED = 2  # on top, for each pattern whose match suggests an instance
EXAMPLE = 3  # on top, for a guess at what has to exist
CITED = 2  # at most, for an unrelated call in the statement of a lemma that is cited
CHECKED = 3  # of a precondition that is known to hold
EARLIER = {"hint": 0, "value": 1, "probe": 1, "check": 2}  # of a call that is not what is due

_LARGE = 60  # instructions


class Tariff(NamedTuple):
    """The prices of a procedure's parts; `None` for one that says nothing."""

    contract: int | None
    body: int | None
    hints: int | None
    subjects: tuple[int, ...]  # the parameters whose constructors decide what it does
    tested: tuple[Var, ...]  # the variables whose constructors it tests
    promises: bool = False  # whether it has a postcondition
    states: bool = False  # whether it is a formula that its postcondition says to be true


class Prices:
    """What the search knows of a program beforehand: tariffs, triggers, and what is related."""

    def __init__(self, outline: Outline) -> None:
        self.domains = Domains(outline.procedures)
        self.datatypes = outline.datatypes
        self._outline = outline
        self._quantified: dict[str, list[list[str]]] = {}
        self._patterns: dict[str, list[tuple[CallPattern, ...]]] = {}
        self._tariffs: dict[str, Tariff] = {}
        self._mentions = {
            name: [each.procedure for _, each in procedure.calls()]
            for name, procedure in outline.procedures.items()
        }
        self._computes = {
            name: [each.procedure for each in _invokes(procedure.body) if each.role == "value"]
            for name, procedure in outline.procedures.items()
        }
        self._callers: dict[str, list[str]] = {name: [] for name in outline.procedures}
        for name, callees in self._mentions.items():
            for callee in callees:
                self._callers[callee].append(name)

    def tariff(self, procedure: Procedure) -> Tariff:
        if procedure.name not in self._tariffs:
            self._tariffs[procedure.name] = Tariff(None, None, None, (), ())  # for its recursion
            self._tariffs[procedure.name] = self._tariff(procedure)
        return self._tariffs[procedure.name]

    def patterns(self, quantifier: Procedure) -> list[tuple[CallPattern, ...]]:
        if quantifier.name not in self._patterns:
            self._patterns[quantifier.name] = pattern_sets(self._outline, quantifier)
        return self._patterns[quantifier.name]

    def parts(self, names: Iterable[str], user: str) -> Collection[str]:
        """These functions, those of which they are made, and what contracts compare those with.

        The contract of a number counts only as far as it is in the terms of the procedure `user`.
        """
        found = reachable(self._computes, names)
        if described := [other for name in found for other in self._describing(name)]:
            spoken = reachable(self._computes, self._mentions[user])
            found = reachable(self._computes, [*found, *filter(spoken.__contains__, described)])
        while new := [
            other
            for name in found
            for claim in self._claims(name)
            if any(each in found for each in claim if each != name)
            for other in claim
            if other not in found
        ]:
            found = reachable(self._computes, [*found, *new])
        return found

    def _describing(self, name: str) -> list[str]:
        procedure = self._outline.procedures[name]
        is_number = [result.sort.kind for result in procedure.results] == ["int"]
        return [each.procedure for each in _invokes(procedure.ensures) if is_number]

    def _claims(self, name: str) -> list[list[str]]:
        """For each conjunct of a postcondition that has a quantifier, all that it calls."""
        if name not in self._quantified:
            procedures = self._outline.procedures
            procedure, self._quantified[name] = procedures[name], []
            for each in procedure.ensures:
                read = () if isinstance(each, Let | Invoke) else (each.condition,)
                called = [c.procedure for c in cone(procedure, read, procedure.results)]
                inner = [n for q in called if procedures[q].bound for n in self._mentions[q]]
                self._quantified[name] += [called + inner] if inner else []
        return self._quantified[name]

    def related(self, parts: Collection[str]) -> set[str]:
        """These functions, and all that mention any of them."""
        informative = [name for name in parts if self._is_informative(name)]
        return {*parts, *reachable(self._callers, informative)}

    def _is_informative(self, name: str) -> bool:
        procedure = self._outline.procedures[name]
        if procedure.values is None:
            return bool(procedure.parameters)
        return self._outline.is_recursive(name) or procedure.unfolding != "freely"

    def _tariff(self, procedure: Procedure) -> Tariff:
        stated = (*procedure.requires, *procedure.ensures)
        contract = (CONTRACT if any(_invokes(stated)) else 0) if stated else None
        read = (
            term
            for each in (*procedure.context, *procedure.instructions)
            for term in operands(each)
        )
        tests = (t for t in subterms(*read) if isinstance(t, App) and t.op.startswith(TEST))
        tested = tuple(variables(*(test.args[0] for test in tests)))
        passed = set(self._passed_as_subjects(procedure))
        subjects = tuple(
            n for n, p in enumerate(procedure.parameters) if p in tested or p in passed
        )
        promises = any(not isinstance(each, Let | Invoke) for each in procedure.ensures)
        is_unit = bool(procedure.results) and all(map(self._is_unit, procedure.results))
        if procedure.values is None or (is_unit and promises):  # a lemma says all in its contract
            return Tariff(contract, None, None, subjects, tested)
        if procedure.unfolding == "late":
            body = LATE_BODY
        elif self._outline.is_recursive(procedure.name):
            body = SPLITTING_BODY if subjects else COUNTING_BODY
        else:
            body = LARGE_BODY if promises and len(procedure.body) > _LARGE else PLAIN_BODY
        hints = (
            (PLAIN_BODY if is_unit else HINTS) if any(map(self._is_hint, procedure.body)) else None
        )
        states = promises and [result.sort for result in procedure.results] == [BOOL]
        cited = (each.role == "hint" for each in cone(procedure, procedure.values))
        if hints and any(cited) and not self._outline.is_recursive(procedure.name):
            hints = STATEMENT + PLAIN_BODY  # it gathers instances of lemmas
        return Tariff(contract, body, hints, subjects, tested, promises, states)

    def _passed_as_subjects(self, procedure: Procedure) -> Iterator[Term]:
        for invoke in _invokes(procedure.body):
            if invoke.role == "value" and not self._outline.is_recursive(invoke.procedure):
                callee = self.tariff(self._outline.procedures[invoke.procedure])
                yield from (invoke.args[position] for position in callee.subjects)

    def _is_hint(self, instruction: Instruction) -> bool:
        """Whether it is more than a failure that is not to happen."""
        if isinstance(instruction, Let) or instruction.role in ("value", "probe"):
            return False
        if isinstance(instruction, Invoke):
            return bool(instruction.args or self._outline.procedures[instruction.procedure].ensures)
        return instruction.condition != FALSE

    def _is_unit(self, variable: Var) -> bool:
        datatype = self._outline.datatypes.get(variable.sort)
        return bool(
            datatype and len(datatype.constructors) == 1 and not datatype.constructors[0].fields
        )


def cone(procedure: Procedure, terms: Iterable[Term], stop: Iterable[Var] = ()) -> list[Invoke]:
    """The calls that some terms of a procedure are computed from, up to the variables `stop`."""
    pending = list(variables(*terms))
    seen, found = {*pending, *stop}, []
    for variable in pending:
        definition = procedure.definitions.get(variable)
        if definition and variable not in stop:
            found += [definition] if isinstance(definition, Invoke) else []
            read = variables(*operands(definition)[isinstance(definition, Invoke) :])
            pending += (each for each in read if each not in seen)
            seen.update(read)
    return found


def _invokes(block: Block) -> Iterator[Invoke]:
    return (each for each in block if isinstance(each, Invoke))

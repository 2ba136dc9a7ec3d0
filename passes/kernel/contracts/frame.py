"""One call of a procedure on arbitrary inputs, and all that is known of its run so far.

Each call that the run may have made is a term of an uninterpreted function, with a flag for
whether it has returned. Expanding the call adds what its own run did, under that flag. So every
formula is about something that happened before the instruction at which the frame stands.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from chcc.ir.procedures import CALL, Check, Instruction, Invoke, Let, Procedure, callee_of
from chcc.ir.sorts import BOOL, Datatype, Sort
from chcc.ir.terms import (
    FALSE,
    TRUE,
    App,
    Lit,
    Term,
    Var,
    and_,
    eq,
    implies,
    le,
    lit,
    lt,
    not_,
    or_,
    subterms,
    variables,
)
from chcc.passes.kernel.contracts.claims import Claims, Ends, Holds, RunClaim
from chcc.passes.kernel.contracts.graph import TermGraph
from chcc.passes.kernel.contracts.steps import (
    Advance,
    Conclude,
    Expand,
    Follow,
    Guarantee,
    Instantiate,
    Move,
)
from chcc.passes.kernel.smt import FUNCTION, Answer, Smt
from chcc.passes.kernel.steps import Rejected

FLOOR = lit(-(2**70))  # any fixed bound makes a descent finite


@dataclass(eq=False)
class Activation:
    """The values of a procedure's variables in one run. Each is computed when it is needed."""

    procedure: Procedure
    values: dict[Var, Term]
    calls: "dict[tuple[Var, ...], Call]" = field(default_factory=dict)  # by their results


@dataclass(eq=False)
class Call:
    number: int
    procedure: Procedure
    args: tuple[Term, ...]
    results: tuple[Term, ...]
    returned: Var
    activation: Activation


class Site(NamedTuple):
    """A call that a run makes if `guard` holds. It has no instruction in a measure or a lemma."""

    call: Call
    guard: Term
    instruction: Invoke | None


class Background(NamedTuple):
    procedures: Mapping[str, Procedure]
    datatypes: dict[Sort, Datatype]
    claims: Claims
    check_sorts: Callable[[Term], None]  # it rejects a term that is not well formed


Due = int | Guarantee  # the position of a check or of a recursive call, or a lemma


class Frame:
    """`record` is told each obligation that is proved, with the claims that it leans on."""

    def __init__(
        self,
        theory: Background,
        header: Follow,
        smt: Smt,
        record: Callable[[Due, list[RunClaim]], None],
    ) -> None:
        self.header, self.smt = header, smt
        self.procedure = theory.procedures[header.procedure]
        self.graph = TermGraph(smt, theory.datatypes)
        self.calls: list[Call] = []
        self.premises: dict[int, RunClaim] = {}  # the open claims that formulas are conditional on
        self.moves: list[Move] = []
        self.position = -1
        self.own = Activation(self.procedure, {})
        self._theory, self._record = theory, record
        self._ranking = dict(header.ranking)
        self._shared: dict[tuple[str, tuple[Term, ...]], Call] = {}
        self._flags: dict[RunClaim, Term] = {}
        self._sites: list[Site] = []
        self._due: dict[Due, Term] = {}
        self._entered: Activation | None = None
        self._trial = False

    def apply(self, move: Move) -> None:
        match move:
            case Advance(position):
                self.advance(position)
            case Expand():
                self.expand(move)
            case Instantiate():
                self.instantiate(move)
            case Conclude(premises, lemma):
                if self.conclude(premises, lemma) != "unsat":
                    raise Rejected(f"an obligation of {self.procedure.name} does not follow")

    def advance(self, position: int) -> list[Site]:
        instructions = self.procedure.instructions
        if not self.position < position <= len(instructions):
            raise Rejected(f"{self.procedure.name} cannot advance to {position}")
        self._sites, self._due = [], {}
        if self.position < 0:
            self._run(self.procedure.context, self.own, TRUE, TRUE)
        self._run(instructions[max(self.position, 0) : position], self.own, TRUE, TRUE)
        self.position = position
        match instructions[position] if position < len(instructions) else None:
            # The calls in a measure are no part of the run, so they may serve only its descent.
            case Check(guard, condition) if not self._ranking:
                self._due[position] = implies(self._value(guard), self._value(condition))
            case Invoke() as invoke if invoke.procedure in self._ranking:
                self._due[position] = self._descent(invoke)
            case None if not self._ranking:
                own = (each for each in self.header.lemmas if each.procedure == self.procedure.name)
                self._due = {lemma: self._value(lemma.formula) for lemma in own}
        self.moves.append(Advance(position))
        return self._sites

    def expand(self, move: Expand) -> tuple[list[Site], Activation]:
        """Returns the calls that this brings in, and the run that makes them."""
        call = self._call_numbered(move.call)
        procedure, run = call.procedure, call.activation
        self._sites = []
        admitted = self._value(procedure.precondition, run)
        if move.part == "contract":
            self._run(procedure.requires, run, call.returned, TRUE)
            self._run(procedure.ensures, run, call.returned, admitted)
            for lemma in self.header.lemmas:
                if lemma.procedure == procedure.name:
                    given = self._given([lemma, *map(Holds, procedure.needs)])
                    formula = self._value(lemma.formula, run)
                    self._assert([call.returned, admitted, given], formula)
        elif procedure.values is not None:
            # A quantifier's bound variables get fresh values: a counterexample, if it has one.
            wanted = [each for each in procedure.body if _is_hint(each) == (move.part == "hints")]
            self._run(wanted, run, call.returned, admitted)
            if move.part == "body":
                for result, value in zip(call.results, procedure.values):
                    computed = self.graph.fit(self._value(value, run), result.sort)
                    self._assert([call.returned, admitted], eq(result, computed))
        self.moves.append(move)
        return self._sites, run

    def instantiate(self, move: Instantiate) -> tuple[list[Site], Activation]:
        call = self._call_numbered(move.call)
        procedure = call.procedure
        if not procedure.bound or not procedure.values or len(move.values) != len(procedure.bound):
            raise Rejected(f"{procedure.name} is no quantifier over {len(move.values)} variables")
        if not is_admitted(procedure, move.values):
            raise Rejected("a value of a type parameter cannot be made up")
        run = Activation(procedure, dict(zip(procedure.parameters, call.args)))
        for variable, value in zip(procedure.bound, move.values):
            fits = value.sort == variable.sort or value.sort.kind == variable.sort.kind == "int"
            if not fits:
                raise Rejected(f"{variable.name} needs a value of its own sort")
            run.values[variable] = self.graph.fit(self._built(value), variable.sort)
        self._sites = []
        self._run((each for each in procedure.body if not _is_hint(each)), run, call.returned, TRUE)
        self._assert([call.returned, call.results[0]], self._value(procedure.values[0], run))
        self.moves.append(move)
        return self._sites, run

    def observe(
        self, terms: Sequence[Term], entered: bool = False
    ) -> tuple[list[Term], list[Site]]:
        """The values of any terms, here or where the call that is due has `entered` its callee.

        That is for experiments: the terms are not checked, so no later conclusion counts.
        """
        self._trial, self._sites = True, []
        run = self._entered if entered else None
        return [self._value(term, run) for term in terms], self._sites

    def conclude(self, premises: Sequence[int], lemma: int = 0) -> Answer:
        """Try to prove what is due from some premises. After `sat`, the solver has a model."""
        obligation = self._obligation(lemma)
        flags = {_flag(number): number for number in premises if number in self.premises}
        answer, core = self.smt.refute(not_(self._due[obligation]), list(flags))
        if answer == "unsat" and not self._trial:
            used = tuple(flags[flag] for flag in core)
            self.moves.append(Conclude(used, lemma))
            self._record(obligation, [self.premises[number] for number in used])
        return answer

    def _value(self, term: Term, run: Activation | None = None) -> Term:
        """A term's value in a run, by default the frame's own."""
        run = run or self.own
        if isinstance(term, Var):
            found = run.values.get(term)
            return self._variable(term, run) if found is None else found
        if isinstance(term, Lit):
            return term
        if term.op == "ite" and isinstance(test := self._value(term.args[0], run), Lit):
            return self._value(term.args[1 if test.value else 2], run)
        args = []
        for operand in term.args:
            args.append(arg := self._value(operand, run))
            if (term.op, arg) in (("and", FALSE), ("or", TRUE)):
                return arg
        if not term.op.startswith(CALL):
            return self.graph.apply(term.op, tuple(args), term.sort)
        call = self._call(term.op[len(CALL) :], args)
        self._assert([], call.returned)  # the kernel lets such a term call only what is total
        self._sites.append(Site(call, TRUE, None))
        return call.results[0]

    def _built(self, term: Term) -> Term:
        """The value of a term over the frame's own terms, with no call."""
        if term in self.graph:
            return term
        leaves = (each for each in subterms(term) if not isinstance(each, App))
        if any(each not in self.graph for each in leaves) or any(map(callee_of, subterms(term))):
            raise Rejected("an instance is built from known terms, with no call")
        self._theory.check_sorts(term)
        return self._value(term, Activation(self.procedure, {v: v for v in variables(term)}))

    def _variable(self, variable: Var, run: Activation) -> Term:
        definition = run.procedure.definitions.get(variable)
        if isinstance(definition, Invoke):
            value = self._invoked(definition, run).results[definition.results.index(variable)]
        elif definition:
            value = self._value(definition.term, run)
        else:
            value = self.graph.fresh(variable.sort)
        run.values[variable] = value
        return value

    def _invoked(self, invoke: Invoke, run: Activation) -> Call:
        call = run.calls.get(invoke.results) if invoke.results else None
        if call is None:
            args = [self._value(arg, run) for arg in invoke.args]
            call = run.calls[invoke.results] = self._call(invoke.procedure, args)
        return call

    def _call(self, name: str, values: Sequence[Term]) -> Call:
        procedure = self._theory.procedures[name]
        args = tuple([self.graph.fit(v, p.sort) for v, p in zip(values, procedure.parameters)])
        if not procedure.relation and (call := self._shared.get((name, args))):
            return call
        results = tuple(
            self.graph.fresh(result.sort)
            if procedure.relation
            else self.graph.apply(f"{FUNCTION}{position}:{name}", args, result.sort)
            for position, result in enumerate(procedure.results)
        )
        bound = dict(zip(procedure.parameters + procedure.results, args + results))
        returned = Var(f"returned{len(self.calls)}", BOOL)
        call = Call(
            len(self.calls), procedure, args, results, returned, Activation(procedure, bound)
        )
        self._shared[name, args] = call
        self.calls.append(call)
        return call

    def _run(self, block: Iterable[Instruction], run: Activation, returned: Term, on: Term) -> None:
        """Assert what the instructions did, if their run has `returned` and `on` holds."""
        own = run is self.own
        for each in block:
            if isinstance(each, Let) or (each.role == "probe" and not (own and self._ranking)):
                continue
            guard = self.graph.apply("and", (on, self._value(each.guard, run)), BOOL)
            if guard == FALSE:
                continue
            if isinstance(each, Invoke):
                call = self._invoked(each, run)
                # A call that the source's meaning does not depend on counts only if it surely ends.
                needed = each.role == "value" or (own and each.role in ("check", "probe"))
                needed = needed and not run.procedure.bound
                ends = TRUE if needed else self._given([Ends(each.procedure)])
                self._assert([returned, guard, ends], call.returned)
                self._sites.append(Site(call, guard, each))
                continue
            goals = (each.goal,) if isinstance(each, Check) else each.needs
            goals += run.procedure.needs if goals and not own else ()
            given = self._given(map(Holds, goals))
            self._assert([returned, guard, given], self._value(each.condition, run))

    def _assert(self, conditions: list[Term], formula: Term) -> None:
        if (fact := or_(*map(not_, conditions), formula)) != TRUE:
            self.smt.add([fact])

    def _given(self, claims: Iterable[RunClaim]) -> Term:
        """A formula that only the assumption of these claims makes true."""
        flags = []
        for claim in claims:
            if claim not in self._flags:
                # It is numbered either way, since a replay may find it established sooner.
                number, self._flags[claim] = len(self._flags), TRUE
                if not self._theory.claims.established(claim):
                    self._flags[claim], self.premises[number] = _flag(number), claim
            flags.append(self._flags[claim])
        return and_(*flags)

    def _descent(self, invoke: Invoke) -> Term:
        callee = self._theory.procedures[invoke.procedure]
        args = [
            self.graph.fit(self._value(a), p.sort) for a, p in zip(invoke.args, callee.parameters)
        ]
        entered = self._entered = Activation(callee, dict(zip(callee.parameters, args)))
        before = [self._value(term) for term in self._ranking[self.procedure.name]]
        after = [self._value(term, entered) for term in self._ranking[callee.name]]
        falls: Term = FALSE
        for old, new in reversed(list(zip(before, after))):
            falls = or_(and_(lt(new, old), le(FLOOR, old)), and_(le(new, old), falls))
        return implies(self._value(invoke.guard), falls)

    def _obligation(self, lemma: int) -> Due:
        lemmas = self.header.lemmas
        at_end = self.position == len(self.procedure.instructions)
        obligation = lemmas[lemma] if at_end and 0 <= lemma < len(lemmas) else self.position
        if obligation not in self._due:
            raise Rejected(f"nothing is due at {self.position} in {self.procedure.name}")
        return obligation

    def _call_numbered(self, number: int) -> Call:
        if not 0 <= number < len(self.calls):
            raise Rejected(f"there is no call {number}")
        return self.calls[number]


def is_admitted(quantifier: Procedure, values: Iterable[Term]) -> bool:
    """Whether no value is made up for a type parameter, which may have few."""
    return not quantifier.generic or all(isinstance(v, Var) or v.sort == BOOL for v in values)


def _flag(premise: int) -> Var:
    return Var(f"premise{premise}", BOOL)


def _is_hint(instruction: Instruction) -> bool:
    return not isinstance(instruction, Let) and instruction.role != "value"

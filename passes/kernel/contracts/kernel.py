"""The kernel for procedures: it opens frames, and draws the claims that their proofs add up to."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from chcc.ir.diagnostics import CompileError
from chcc.ir.module import Module
from chcc.ir.procedures import Check, Code, callee_of
from chcc.ir.sorts import BOOL, INT, Sort
from chcc.ir.terms import OPAQUE, QUANTIFIERS, App, Term, Var, subterms, variables
from chcc.ir.verifier import verify_term
from chcc.passes.kernel.contracts.claims import Claims, Ends, Holds, RunClaim
from chcc.passes.kernel.contracts.frame import Background, Due, Frame
from chcc.passes.kernel.contracts.outline import Outline, ProgramPoint
from chcc.passes.kernel.contracts.steps import Conclude, Follow, Guarantee, Measure
from chcc.passes.kernel.smt import KERNEL_EFFORT, Backend, Smt, SmtError
from chcc.passes.kernel.steps import Rejected, look_up


class ContractKernel(Outline):
    """It knows a program's outline, and what has been proved of it.

    A goal holds once each of its checks is proved. Procedures that call each other end once one
    ranking falls at each call among them, and all else that they call ends.
    """

    def __init__(self, code: Code, backend: Backend = "z3") -> None:
        super().__init__(code)
        self.log: list[Follow] = []
        self.claims = Claims()
        self.checked: dict[ProgramPoint, list[RunClaim]] = {}  # with its latest premises
        self.smt = Smt(code.datatypes, backend, KERNEL_EFFORT)
        self._types = Module(code.datatypes)
        self._descents: dict[tuple[Measure, ...], dict[ProgramPoint, list[RunClaim]]] = {}
        for norm in self.procedures.keys() - self.callees.keys():
            self.claims.conclude(Ends(norm), ())
        for group in self.groups:
            self._conclude_termination(group, {})

    def apply(self, step: Follow) -> None:
        """Take a step, or raise `Rejected`."""
        try:
            with self.follow(replace(step, moves=())) as frame:
                for move in step.moves:
                    frame.apply(move)
        except (SmtError, RecursionError) as error:
            raise Rejected(str(error)) from error

    @contextmanager
    def follow(self, header: Follow) -> Iterator[Frame]:
        """Open a frame. Its moves up to its last conclusion become a step of the log."""
        self._check(header)
        theory = Background(self.procedures, self.datatypes, self.claims, self._check_sorts)
        with self.smt.scope():
            frame = Frame(theory, header, self.smt, partial(self._record, header))
            try:
                yield frame
            finally:
                ends = [n for n, move in enumerate(frame.moves, 1) if isinstance(move, Conclude)]
                if ends:
                    self.log.append(replace(header, moves=tuple(frame.moves[: ends[-1]])))

    def _record(self, header: Follow, obligation: Due, premises: list[RunClaim]) -> None:
        if isinstance(obligation, Guarantee):
            self.claims.conclude(obligation, premises)
            return
        place = header.procedure, obligation
        instruction = self.procedures[header.procedure].instructions[obligation]
        if isinstance(instruction, Check):
            self.checked[place] = premises
            places = self.places[instruction.goal]
            if all(each in self.checked for each in places):
                support = (claim for each in places for claim in self.checked[each])
                self.claims.conclude(Holds(instruction.goal), support)
        else:
            descents = self._descents.setdefault(header.ranking, {})
            descents[place] = premises
            self._conclude_termination(self.group[header.procedure], descents)

    def _conclude_termination(
        self, group: list[str], descents: dict[ProgramPoint, list[RunClaim]]
    ) -> None:
        places = self.recursive_calls(group)
        if all(place in descents for place in places):
            premises = [claim for place in places for claim in descents[place]]
            premises += (Ends(callee) for name in group for callee in self.callees[name])
            for name in group:
                self.claims.conclude(Ends(name), premises)

    def _check(self, header: Follow) -> None:
        group = look_up(self.group, header.procedure, "procedure")
        if header.ranking:
            if sorted(name for name, _ in header.ranking) != sorted(group):
                raise Rejected("a ranking has one measure for each procedure of a recursive group")
            if len({len(measure) for _, measure in header.ranking}) != 1:
                raise Rejected("the measures of a ranking have one length")
        for name, measure in header.ranking:
            for term in measure:
                self._check_term(term, self.procedures[name].parameters, INT)
        for name, formula in header.lemmas:
            procedure = look_up(self.procedures, name, "procedure")
            if procedure.bound:
                raise Rejected("a quantifier has no lemma")
            if any(callee_of(term) in self.callees for term in subterms(formula)):
                raise Rejected("a lemma calls only norms: other calls could lean on what it proves")
            self._check_term(formula, procedure.parameters + procedure.results, BOOL)

    def _check_sorts(self, term: Term) -> None:
        self._check_term(term, tuple(variables(term)), term.sort)

    def _check_term(self, term: Term, scope: tuple[Var, ...], sort: Sort) -> None:
        if not sort.includes(term.sort):
            raise Rejected(f"a term of sort {term.sort.name} is no {sort.name}")
        try:
            verify_term(self._types, self._without_calls(term, scope), extended=True)
        except CompileError as error:
            raise Rejected(error.message) from None

    def _without_calls(self, term: Term, scope: tuple[Var, ...]) -> Term:
        """Check a term's variables and calls. A call must be of a function known to be total."""
        if isinstance(term, Var) and term not in scope:
            raise Rejected(f"{term.name} is not in scope")
        if not isinstance(term, App):
            return term
        if term.op in QUANTIFIERS or term.op.startswith(OPAQUE):
            raise Rejected(f"a measure or a lemma cannot use `{term.op}`")
        if (name := callee_of(term)) is None:
            return term._replace(args=tuple(self._without_calls(arg, scope) for arg in term.args))
        callee = look_up(self.procedures, name, "procedure")
        if callee.relation or not self.claims.established(Ends(callee.name)):
            raise Rejected(f"{callee.name} is not known to be a total function")
        signature = len(callee.parameters), [result.sort for result in callee.results]
        if signature != (len(term.args), [term.sort]):
            raise Rejected(f"a call of {callee.name} has the wrong sorts")
        for arg, parameter in zip(term.args, callee.parameters):
            self._check_term(arg, scope, INT if parameter.sort.kind == "int" else parameter.sort)
        return Var(f"result of sort {term.sort.name}", term.sort)

"""The incremental SMT solvers that learners share."""

from collections.abc import Hashable, Iterable
from contextlib import ExitStack

from chcc.ir.module import Clause
from chcc.ir.sorts import Datatype, leaves
from chcc.ir.terms import CORE_OPS, App, Lit, Term, subterms
from chcc.passes.kernel.smt import Smt

_EFFORT = 2_000_000
_MOST_VARIABLES = 300  # of all the clauses in the solver: each one slows every check down


class SolverCache:
    """Solvers for integer clauses, which keep a few clauses asserted from one query to the next."""

    def __init__(self) -> None:
        self._linear = Smt((), effort=_EFFORT, logic="QF_UFLIA")
        self._general = Smt((), effort=_EFFORT)
        self._user: Hashable = None
        self._stated: dict[Hashable, set[Hashable]] = {}
        self._variables = 0
        self._scope = ExitStack()

    def solver(self, clauses: Iterable[Clause], datatypes: Iterable[Datatype]) -> Smt:
        """The fastest that is fit for some clauses, which have no data outside arrays."""
        terms = [term for c in clauses for term in subterms(*c.variables, *c.constraints)]
        if all(map(_is_linear, terms)):
            return self._linear
        in_arrays = any(leaf.kind == "data" for term in terms for leaf in leaves(term.sort))
        return Smt(datatypes, effort=_EFFORT) if in_arrays else self._general

    def stated(self, user: Hashable, smt: Smt, clause: Clause) -> set[Hashable]:
        """What is asserted about a clause so far; add to it. A new `user` gets a clear solver."""
        if user is not self._user or clause.label not in self._stated:
            if user is not self._user or self._variables > _MOST_VARIABLES:
                self.clear()
                self._user = user
                self._scope.enter_context(smt.scope())
            self._variables += len(clause.variables) + 1
        return self._stated.setdefault(clause.label, set())

    def clear(self) -> None:
        self._scope.close()
        self._user, self._stated, self._variables = None, {}, 0


def _is_linear(term: Term) -> bool:
    match term:
        case App("*", (factor, _)) | App("div" | "mod", (_, factor)):
            return isinstance(factor, Lit)
        case App(op):
            return op in CORE_OPS
    return term.sort.kind not in ("opaque", "array")

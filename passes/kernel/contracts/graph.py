"""Ground terms with all equal parts shared, each under a name that the SMT solver knows."""

from chcc.ir import terms
from chcc.ir.sorts import BOOL, Datatype, Sort
from chcc.ir.terms import CONSTRUCT, FALSE, SELECT, TEST, TRUE, App, Lit, Term, Var
from chcc.passes.kernel.smt import Smt


class TermGraph:
    """Its terms are literals and variables. It folds what constructors and constants decide."""

    def __init__(self, smt: Smt, datatypes: dict[Sort, Datatype]) -> None:
        self.definitions: dict[Var, App] = {}
        self._smt, self._datatypes = smt, datatypes
        self._nodes: dict[tuple[str, tuple[Term, ...], Sort], Term] = {}
        self._free: set[Var] = set()

    def __contains__(self, term: Term) -> bool:
        if isinstance(term, Lit):
            return term == terms.lit(term.value)
        return term in self._free or term in self.definitions

    def fresh(self, sort: Sort) -> Var:
        variable = Var(f"x{len(self._free)}", sort)
        self._free.add(variable)
        self._smt.declare([variable])
        return variable

    def apply(self, op: str, args: tuple[Term, ...], sort: Sort) -> Term:
        key = op, args, sort
        node = self._nodes.get(key)
        if node is None:
            node = self._nodes[key] = self._named(self._folded(op, args, sort))
        return node

    def constructor(self, term: Term) -> App | None:
        """The application of a constructor that the term stands for, if it is one."""
        found = self.definitions.get(term) if isinstance(term, Var) else None
        return found if found and found.op.startswith(CONSTRUCT) else None

    def fit(self, term: Term, sort: Sort) -> Term:
        """The term where it is within the sort's bounds.

        The solver is told that all fields and results are within theirs, on any path. So one that
        is out of bounds, off the path that computes it, must not make a contradiction.
        """
        if sort.includes(term.sort):
            return term
        inside = terms.within(term, sort)
        other = terms.lit(sort.low if sort.low is not None else sort.high or 0)
        chosen = terms.ite(inside, term, other)
        return (
            chosen
            if isinstance(chosen, Lit)
            else self._named(App("ite", (inside, term, other), sort))
        )

    def _named(self, term: Term) -> Term:
        if not isinstance(term, App):
            return term
        node = self._nodes.get(term)
        if node is None:
            node = self._nodes[term] = Var(f"t{len(self.definitions)}", term.sort)
            self.definitions[node] = term
            self._smt.abbreviate(node, term)
        return node

    def _folded(self, op: str, args: tuple[Term, ...], sort: Sort) -> Term:
        if op.startswith(CONSTRUCT):
            fields = self._datatypes[sort].constructor(op[len(CONSTRUCT) :]).fields
            return App(op, tuple([self.fit(arg, f.sort) for arg, f in zip(args, fields)]), sort)
        if op.startswith(TEST):
            if built := self.constructor(args[0]):
                return terms.lit(built.op[len(CONSTRUCT) :] == op[len(TEST) :])
            if len(self._datatypes[args[0].sort].constructors) == 1:
                return TRUE
        elif op.startswith(SELECT):
            _, position, name = op.split(":", 2)
            if (built := self.constructor(args[0])) and built.op == CONSTRUCT + name:
                return built.args[int(position)]
        elif op == "=":
            left, right = map(self.constructor, args)
            if left and right and left.op != right.op:
                return FALSE
            if left and right:
                return terms.and_(
                    *(self.apply(op, pair, BOOL) for pair in zip(left.args, right.args))
                )
        elif op in ("+", "not"):  # so that `(n + 1) - 1` is `n`, and `not not p` is `p`
            inner = [self.definitions.get(a) if isinstance(a, Var) else None for a in args]
            args = tuple(
                [i if i and i.op == op and _is_simple(i) else a for i, a in zip(inner, args)]
            )
        elif op == "ite" and sort.kind == "int":  # it keeps the bounds that both arms have
            chosen = terms.ite(*args)
            narrow = isinstance(chosen, App) and all(_is_within(arm, sort) for arm in args[1:])
            return App(op, args, sort) if narrow else chosen
        return terms.apply(op, args, sort)


def _is_simple(term: App) -> bool:
    return term.op == "not" or (len(term.args) == 2 and isinstance(term.args[1], Lit))


def _is_within(term: Term, sort: Sort) -> bool:
    return sort.contains(term.value) if isinstance(term, Lit) else sort.includes(term.sort)

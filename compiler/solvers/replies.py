"""Reads a solver's models and ground atoms back into the IR, with the SMT-LIB frontend."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import count

from chcc.backends.smt2_clauses import applied, datatype_declarations
from chcc.backends.smt2_symbols import Symbols
from chcc.frontends.smtlib.datatypes import declare_datatypes
from chcc.frontends.smtlib.elaborate import Elaborator
from chcc.frontends.smtlib.expressions import LITERAL, PREDICATE, VARIABLE, Expr, postorder
from chcc.frontends.smtlib.reader import Form, read
from chcc.frontends.smtlib.signature import Macro, Operator, Signature
from chcc.ir.diagnostics import CompileError
from chcc.ir.module import Interpretation, Module
from chcc.ir.sorts import BOOL, Sort, array_sort
from chcc.ir.terms import CONSTRUCT, FALSE, SELECT, TEST, TRUE, Term, Var, apply, lit, not_, or_
from chcc.passes.outlines import OpenAtom

_MAX_TERM_SIZE = 500_000  # as a tree, which is how IR terms are hashed and printed
_SIZE_DEPTH = 2


class ReplyReader:
    """Reads replies to a module written with anonymous `symbols`. Rubbish is a `CompileError`."""

    def __init__(self, module: Module, symbols: Symbols) -> None:
        self._module = module
        self._holes = count()
        self._symbols = symbols
        self._sorts = {symbol: sort for sort, symbol in symbols.datatypes.items()}
        self._constructors = {symbol: name for (_, name), symbol in symbols.constructors.items()}
        self._predicates = {symbols.predicates[p.name]: p for p in module.predicates}

    def model(self, text: str) -> tuple[Interpretation, ...]:
        """Read a sequence of `define-fun`. Every predicate gets an entry."""
        if "_size" in text:
            text = "".join(self._size_estimates()) + text
        signature = self._with_datatypes()
        waiting = read(text, "reply").forms("a definition")
        while waiting:  # a definition may use a later one
            failures = [(form, error) for form in waiting if (error := _define(signature, form))]
            if len(failures) == len(waiting):
                raise failures[0][1]
            waiting = [form for form, _ in failures]
        derivable = _derivable(self._module)
        model = []
        for symbol, predicate in self._predicates.items():
            parameters = tuple(Var(f"x{n}", sort) for n, sort in enumerate(predicate.sorts))
            match signature.symbols.get(symbol):
                case [Macro(formals, body)] if len(formals) == len(parameters):
                    formula = self._term(body, dict(zip(formals, parameters)))
                case _:  # the solver saw that it is empty, or that no goal needs it
                    formula = TRUE if predicate.name in derivable else FALSE
            model.append(Interpretation(predicate.name, parameters, formula))
        return tuple(model)

    def atom(self, text: str) -> OpenAtom | None:
        """Read an atom. `None` if it is not one, or its predicate is the solver's own."""
        try:
            form = read(text, "reply")
        except CompileError:
            return None
        with suppress(CompileError):
            atom = Elaborator(self._with_predicates).term(form, 0, BOOL)
            if atom.op.startswith(PREDICATE):
                args = tuple(self._term(arg, {}) for arg in atom.args)
                return OpenAtom(atom.op.removeprefix(PREDICATE), args)
        # The arguments may be beyond the frontend, as a `lambda` for an array is.
        head = form[0] if form else ""
        while isinstance(head, Form):
            head = head[-1 if head[:1] == ["let"] else 0] if head else ""
        if predicate := self._predicates.get(head):
            holes = (Var(f"?{next(self._holes)}", sort) for sort in predicate.sorts)
            return OpenAtom(predicate.name, tuple(holes))
        return None

    @cached_property
    def _with_predicates(self) -> Signature:
        signature = self._with_datatypes()
        for symbol, predicate in self._predicates.items():
            form = read(" ".join([symbol, *map(self._symbols.sort, predicate.sorts)]), "reply")
            domain = tuple(signature.sort(form, n) for n in range(1, len(form)))
            signature.declare(form, 0, Operator(PREDICATE + predicate.name, domain, BOOL))
        return signature

    def _with_datatypes(self) -> Signature:
        signature = Signature()
        for command in read("".join(datatype_declarations(self._module, self._symbols)), "reply"):
            declare_datatypes(signature, command)
        return signature

    def _size_estimates(self) -> Iterator[str]:
        """Stand-ins for Eldarica's `_size`, which no other solver has.

        They count the outer constructors only. Most models just ask for a size above 1 or 2.
        """
        for depth in range(_SIZE_DEPTH + 1):
            name = "_size" if depth == _SIZE_DEPTH else f"_size{depth}"
            for sort, symbol in self._symbols.datatypes.items():
                size = "1"
                for case, fields in self._module.datatype[sort].constructors if depth else ():
                    pairs = zip(self._symbols.selectors[sort, case], fields)
                    parts = [
                        f"(_size{depth - 1} ({s} x))" for s, f in pairs if f.sort.kind == "data"
                    ]
                    test = f"(is-{self._symbols.constructors[sort, case]} x)"
                    size = f"(ite {test} {applied('+', ['1', *parts])} {size})"
                yield f"(define-fun {name} ((x {symbol})) Int {size})"

    def _term(self, root: Expr, given: Mapping[Expr, Term]) -> Term:
        terms = dict(given)
        sizes: dict[Expr, int] = {}
        for node in postorder([root]):
            sizes[node] = 1 + sum(sizes[arg] for arg in node.args)
            if sizes[node] > _MAX_TERM_SIZE:
                raise node.form.error("limit", "the term is too large")
            args = tuple([terms[arg] for arg in node.args])
            if node.op == VARIABLE:
                terms.setdefault(node, Var(f"y{len(terms)}", self._sort(node.sort)))
            elif node.op == LITERAL:
                terms[node] = lit(node.value)
            elif node.op == "=>":
                terms[node] = or_(*map(not_, args[:-1]), args[-1])
            else:
                terms[node] = apply(self._operator(node.op), args, self._sort(node.sort))
        return terms[root]

    def _operator(self, op: str) -> str:
        if not op.startswith((CONSTRUCT, TEST, SELECT)):
            return op
        prefix, _, symbol = op.rpartition(":")
        return f"{prefix}:{self._constructors[symbol]}"

    def _sort(self, sort: Sort) -> Sort:
        if sort.kind == "array":
            return array_sort(*map(self._sort, sort.parts))
        return self._sorts[sort.name] if sort.kind == "data" else sort


def _define(signature: Signature, form: Form) -> CompileError | None:
    form.expect(len(form) == 5 and form[0] == "define-fun", "`define-fun`")
    elaborator = Elaborator(signature)
    try:
        parameters = elaborator.variables(form.form(2, "parameters"))
        body = elaborator.term(form, 4, signature.sort(form, 3), parameters)
    except CompileError as error:
        return error
    signature.declare(form, 1, Macro(tuple(parameters.values()), body))
    return None


def _derivable(module: Module) -> set[str]:
    """The predicates that would have an atom if every constraint held."""
    found: set[str] = set()
    count = -1
    while count < len(found):
        count = len(found)
        for clause in module.clauses:
            if clause.head and all(call.predicate in found for call in clause.calls):
                found.add(clause.head.predicate)
    return found

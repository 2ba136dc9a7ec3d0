"""Checks that IR is well formed: sorted, scoped, declared once, and in flat form.

The kernel checks untrusted steps with it, and the pass manager the output of every pass.
"""

from collections.abc import Container, Hashable, Iterable, Sequence
from functools import lru_cache

from chcc.ir import opaque
from chcc.ir.arrays import ARRAY_OPS, CONSTANT, READ
from chcc.ir.datatypes import held_by, holding_themselves_in_arrays, uninhabited
from chcc.ir.diagnostics import CompileError, Span
from chcc.ir.module import Call, Clause, Module
from chcc.ir.sorts import (
    BOOL,
    INT,
    Constructor,
    Sort,
    array_sort,
    data_sort,
    int_sort,
    leaves,
    opaque_sort,
)
from chcc.ir.terms import CONSTRUCT, OPAQUE, QUANTIFIERS, SELECT, TEST, App, Lit, Term, Var

# The number of operands (`None`: two or more), their kind, and the sort of the result.
_SIGNATURES = {
    "not": (1, "bool", BOOL),
    "and": (None, "bool", BOOL),
    "or": (None, "bool", BOOL),
    "<=": (2, "int", BOOL),
    "<": (2, "int", BOOL),
    "+": (None, "int", INT),
    "-": (2, "int", INT),
    "*": (2, "int", INT),
    "div": (2, "int", INT),
    "mod": (2, "int", INT),
}


def verify(module: Module, since: Module | None = None) -> None:
    """Raise `CompileError` unless the module is well formed.

    `since` is an earlier, well-formed state of it, whose clauses need not be read again.
    """
    if module is since:
        return
    _verify_datatypes(module)
    _verify_predicates(module)
    goals = _distinct("goal", ((goal.name, goal.span) for goal in module.goals))
    for goal in module.goals:
        _declared("goal", goal.needs, goals, goal.span)
    _distinct("statement", ((s.name, s.clause.span) for s in module.statements))
    _distinct("label", ((c.label, c.span) for c in module.clauses if c.label is not None))
    stated = {statement.name: statement.clause for statement in module.statements}
    checked = _still_well_formed(since, module) if since else set()
    for clause in (*stated.values(), *module.clauses):
        if id(clause) not in checked:
            verify_clause(module, clause)
    _verify_axioms(module, {*goals, *stated}, checked)
    for clause in module.clauses:
        if clause.head and module.predicate[clause.head.predicate].unknown:
            message = f"the unknown function `{clause.head.predicate}` cannot have a clause"
            raise CompileError("ill-formed", message, clause.span)
        if clause.goal is not None:
            _declared("goal", [clause.goal], goals, clause.span)
        elif clause.head is None:
            raise CompileError("ill-formed", "a clause with no head needs a goal", clause.span)
        if clause.statement is not None:
            _declared("statement", [clause.statement], stated, clause.span)
            known = range(len(stated[clause.statement].calls))
            origins = [origin.call for call in clause.calls for origin in sorted(call.origins)]
            _declared("origin", origins, known, clause.span)
    for slice_ in module.slices:
        _declared("predicate", slice_.catamorphisms, module.predicate, None)
        _declared("statement", slice_.members, {*stated, *(a.name for a in module.axioms)}, None)


def verify_clause(module: Module, clause: Clause) -> None:
    """Check a clause against the module's datatypes and predicates; it need not be in it."""
    with _At(clause.span):
        if clause.head:
            if clause.goal is not None:
                raise CompileError("ill-formed", "a clause of a goal cannot have a head")
            _verify_call(module, clause.head)
            if len(set(clause.head.args)) != len(clause.head.args):
                raise CompileError("duplicate", "the parameters of a head must be distinct")
        for match in clause.matches:
            _verify_variables([match.subject], [match.subject.sort], "a match")
            constructor = _constructor(module, match.subject.sort, match.constructor)
            sorts = [field.sort for field in constructor.fields]
            _verify_variables(match.fields, sorts, match.constructor)
        for call in clause.calls:
            _verify_call(module, call)
        free = _verify_terms(module, clause.constraints, extended=False)
        for constraint in clause.constraints:
            if constraint.sort != BOOL:
                raise _ill_sorted(f"a constraint is of sort {constraint.sort.name}, not bool")
        for atom in (clause.head, *clause.calls) if clause.head else clause.calls:
            free += atom.args
        for match in clause.matches:
            free += (match.subject, *match.fields)
        sort_of: dict[str, Sort] = {}
        for name, sort in free:
            if sort_of.setdefault(name, sort) != sort:
                raise _ill_sorted(f"`{name}` is both {sort_of[name].name} and {sort.name}")
        if "" in sort_of:
            raise CompileError("ill-formed", "a variable has no name")


def verify_term(module: Module, term: Term, extended: bool = False) -> None:
    """Check a term of any sort. `extended` admits what only models may hold.

    That is constructors, testers, selectors, quantifiers and `ite` on data. Integers of
    different ranges mix freely, also as the arguments of a constructor.
    """
    _verify_terms(module, [term], extended)


def verify_sort(module: Module, sort: Sort) -> None:
    if sort.kind == "data":
        if sort not in module.datatype:
            raise CompileError("undeclared", f"the datatype `{sort.name}` is not declared")
    elif flaw := _basic_sort_flaw(sort):
        raise _ill_sorted(f"`{sort.name}` is not a sort: {flaw}")
    elif sort.parts and sort not in module.verified_arrays:
        for part in sort.parts:
            verify_sort(module, part)
        # A solver does not know the bounds, and would compare arrays beyond them.
        if any((s.low, s.high) != (None, None) for s in held_by([sort], module.datatype)):
            raise _ill_sorted(f"`{sort.name}` is not a sort: it holds bounded integers")
        module.verified_arrays.add(sort)


@lru_cache(maxsize=256)
def _basic_sort_flaw(sort: Sort) -> str | None:
    if sort.kind == "int" and sort == int_sort(sort.low, sort.high):
        empty = sort.low is not None and sort.high is not None and sort.low > sort.high
        return "it has no value" if empty else None
    if len(sort.parts) == 2 and sort == array_sort(*sort.parts):
        return None
    if sort == opaque_sort(sort.name):
        return "it is built in" if sort.name in ("Int", "Bool") else opaque.flaw(sort.name)
    return None if sort == BOOL else "its name, kind and bounds disagree"


def _still_well_formed(old: Module, new: Module) -> set[int]:
    """The identities of the old clauses, if all that they may use is still declared alike."""
    signatures = {(p.name, p.sorts) for p in new.predicates}
    if old.datatypes != new.datatypes or any(
        (p.name, p.sorts) not in signatures for p in old.predicates
    ):
        return set()
    named = (*(s.clause for s in old.statements), *(axiom.clause for axiom in old.axioms))
    return {*map(id, old.clauses), *map(id, named)}


def _verify_axioms(module: Module, taken: Container[Hashable], checked: Container[int]) -> None:
    _distinct("axiom", ((axiom.name, axiom.clause.span) for axiom in module.axioms))
    for axiom in module.axioms:
        clause = axiom.clause
        if not axiom.name or axiom.name in taken:
            message = f"the axiom `{axiom.name}` needs a name that no goal or statement has"
            raise CompileError("duplicate", message, clause.span)
        if clause.head or clause.goal is not None or clause.statement is not None:
            message = f"the axiom `{axiom.name}` cannot have a head, a goal or a statement"
            raise CompileError("ill-formed", message, clause.span)
        if id(clause) not in checked:
            verify_clause(module, clause)
        if (name := axiom.witness) is not None:
            calls = sum(call.predicate == name for call in clause.calls)
            if not axiom.definitional or calls != 1 or not module.predicate[name].unknown:
                message = (
                    f"`{name}` must be an unknown function that a definitional axiom calls once"
                )
                raise CompileError("ill-formed", message, clause.span)
    _distinct("witness", ((a.witness, a.clause.span) for a in module.axioms if a.witness))


def _verify_datatypes(module: Module) -> None:
    _distinct("datatype", ((datatype.sort.name, None) for datatype in module.datatypes))
    for sort, constructors in module.datatypes:
        if sort != data_sort(sort.name):
            raise _ill_sorted(f"`{sort.name}` has constructors, but is not a datatype")
        _distinct("constructor", ((constructor.name, None) for constructor in constructors))
        for constructor in constructors:
            for field in constructor.fields:
                verify_sort(module, field.sort)
    if nested := holding_themselves_in_arrays(module.datatype, module.datatype):
        raise _ill_sorted(f"the datatype `{nested[0].name}` holds itself inside an array")
    if empty := uninhabited(module.datatypes):
        raise CompileError("uninhabited", f"the datatype `{empty[-1].name}` has no finite value")


def _verify_predicates(module: Module) -> None:
    _distinct("predicate", ((predicate.name, predicate.span) for predicate in module.predicates))
    for predicate in module.predicates:
        with _At(predicate.span):
            for sort in predicate.sorts:
                verify_sort(module, sort)
            if predicate.unknown and predicate.inputs is None:
                message = f"the unknown function `{predicate.name}` needs a mode"
                raise CompileError("ill-formed", message)
            inputs = predicate.inputs or ()
            if inputs != tuple(n for n in range(len(predicate.sorts)) if n in inputs):
                message = f"the inputs of `{predicate.name}` are not ascending positions in it"
                raise CompileError("ill-formed", message)


def _verify_call(module: Module, call: Call) -> None:
    predicate = module.predicate.get(call.predicate)
    if predicate is None:
        raise CompileError("undeclared", f"the predicate `{call.predicate}` is not declared")
    _verify_variables(call.args, predicate.sorts, call.predicate)


def _verify_variables(args: Sequence[object], sorts: Sequence[Sort], taker: str) -> None:
    if len(args) != len(sorts):
        message = f"`{taker}` has arity {len(sorts)}, but is given {len(args)}"
        raise CompileError("arity-mismatch", message)
    for arg, sort in zip(args, sorts):
        if not isinstance(arg, Var):
            raise CompileError("ill-formed", f"`{taker}` takes variables only")
        if arg.sort != sort:
            raise _ill_sorted(f"`{taker}` takes {sort.name}, but `{arg.name}` is {arg.sort.name}")


def _constructor(module: Module, sort: Sort, name: str) -> Constructor:
    try:
        return module.constructor[sort, name]
    except KeyError:
        raise CompileError("undeclared", f"`{name}` is no constructor of {sort.name}") from None


def _verify_terms(module: Module, terms: Iterable[Term], extended: bool) -> list[Var]:
    """Check each node once, without recursion, and return the variables met."""
    found: list[Var] = []
    seen: set[int] = set()
    pending = list(terms)
    while pending:
        term = pending.pop()
        if isinstance(term, Var):
            found.append(term)
        elif isinstance(term, Lit):
            # Constant folding compares literals as tuples, so each value has one spelling.
            if (type(term.value), term.sort) not in ((int, INT), (bool, BOOL)):
                raise _ill_sorted(f"the literal {term.value!r} cannot be of sort {term.sort.name}")
        elif id(term) not in seen:
            seen.add(id(term))
            if not _well_sorted(module, term, extended):
                operands = ", ".join(arg.sort.name for arg in term.args)
                raise _ill_sorted(f"`{term.op}` does not take ({operands}) to {term.sort.name}")
            pending += term.args
    for sort in {variable.sort: None for variable in found}:
        verify_sort(module, sort)
    return found


def _well_sorted(module: Module, term: App, extended: bool) -> bool:
    op, args, sort = term
    if signature := _SIGNATURES.get(op):
        arity, kind, result = signature
        counted = len(args) == arity if arity else len(args) >= 2
        return counted and sort == result and all(arg.sort.kind == kind for arg in args)
    sorts = [_unbounded(arg.sort) for arg in args]
    if op == "=":
        return sort == BOOL and len(args) == 2 and sorts[0] == sorts[1]
    if op == "ite":
        return sorts == [BOOL, sort, sort] and (extended or sort.kind != "data")
    if op.startswith(OPAQUE):
        if flaw := opaque.flaw(op.removeprefix(OPAQUE)):
            raise CompileError("ill-formed", f"`{op}` is not an operator: {flaw}")
        verify_sort(module, sort)
        held = (leaf for each in (sort, *sorts) for leaf in leaves(each))
        return sort == _unbounded(sort) and all(leaf.kind != "data" for leaf in held)
    if op == CONSTANT:
        verify_sort(module, sort)
        return sort.kind == "array" and sorts == [sort.parts[1]]
    if op in ARRAY_OPS:
        if not sorts or len(parts := sorts[0].parts) != 2:
            return False
        if op == READ:
            return (*sorts[1:], sort) == parts
        return tuple(sorts[1:]) == parts and sort == sorts[0]
    if extended:
        if op in QUANTIFIERS:
            binders = {arg for arg in args[:-1] if isinstance(arg, Var)}
            return 0 < len(binders) == len(args) - 1 and sort == sorts[-1] == BOOL
        if op.startswith(CONSTRUCT):
            fields = _constructor(module, sort, op.removeprefix(CONSTRUCT)).fields
            return sorts == [_unbounded(field.sort) for field in fields]
        if op.startswith(TEST) and len(args) == 1:
            _constructor(module, sorts[0], op.removeprefix(TEST))
            return sort == BOOL
        if op.startswith(SELECT) and len(args) == 1:
            position, _, name = op.removeprefix(SELECT).partition(":")
            fields = _constructor(module, sorts[0], name).fields
            selected = [field.sort for n, field in enumerate(fields) if str(n) == position]
            return any(sort in (field, _unbounded(field)) for field in selected)
    raise CompileError("ill-formed", f"the operator `{op}` cannot stand here")


def _unbounded(sort: Sort) -> Sort:
    return INT if sort.kind == "int" else sort


def _distinct(kind: str, names: Iterable[tuple[Hashable, Span | None]]) -> set[Hashable]:
    seen: set[Hashable] = set()
    for name, span in names:
        if name in seen:
            raise CompileError("duplicate", f"the {kind} `{name}` is declared twice", span)
        seen.add(name)
    return seen


def _declared(
    kind: str, names: Iterable[Hashable], known: Container[Hashable], span: Span | None
) -> None:
    for name in names:
        if name not in known:
            raise CompileError("undeclared", f"the {kind} `{name}` is not declared", span)


def _ill_sorted(message: str) -> CompileError:
    return CompileError("ill-sorted", message)


class _At:
    """Gives the errors of a block a place. It is entered too often to be a generator."""

    def __init__(self, span: Span | None) -> None:
        self._span = span

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, CompileError):
            raise CompileError(error.code, error.message, self._span) from None

"""The integers over a procedure's parameters of which a measure may be made."""

from collections.abc import Iterable, Iterator

from chcc.ir.procedures import Invoke, Let, Procedure, call, callee_of, operands
from chcc.ir.sorts import BOOL, Datatype, Sort
from chcc.ir.terms import (
    OPAQUE,
    App,
    Lit,
    Term,
    Var,
    apply,
    ite,
    le,
    lit,
    neg,
    select,
    sub,
    term_size,
)
from chcc.passes.kernel.contracts.claims import Ends
from chcc.passes.kernel.contracts.kernel import ContractKernel
from chcc.passes.kernel.contracts.norms import DISORDERS, LENGTH, SIZE, cell, norm, spines

_MOST_DERIVED = 10
_LARGEST_TERM = 40


def as_integer(term: Term) -> Term:
    if term.sort == BOOL:
        return ite(term, lit(1), lit(0))
    return norm(SIZE, term) if term.sort.kind == "data" else term


def stated(kernel: ContractKernel, procedure: Procedure) -> tuple[Term, ...]:
    """The measure that the source states, if it is made of functions that are known to end."""
    called = filter(None, map(callee_of, procedure.measure))
    usable = all(kernel.claims.established(Ends(name)) for name in called)
    return tuple(map(as_integer, procedure.measure)) if usable else ()


def components(term: Term, datatypes: dict[Sort, Datatype]) -> list[Term]:
    """A record's fields, and theirs; any other value itself."""
    cases = datatypes[term.sort].constructors if term.sort.kind == "data" else ()
    if len(cases) != 1:
        return [] if term.sort.kind in ("opaque", "array") else [term]
    name, fields = cases[0]
    parts = (select(name, n, term, field.sort) for n, field in enumerate(fields))
    return [each for part in parts for each in components(part, datatypes)]


def has_length(sort: Sort, datatypes: dict[Sort, Datatype]) -> bool:
    """Whether a sort is recursive and holds other data, so that its length is not its size."""
    held = {field.sort for case in datatypes[sort].constructors for field in case.fields}
    return sort in held and any(each.kind == "data" for each in held - {sort})


def integer_lists(terms: Iterable[Term], datatypes: dict[Sort, Datatype]) -> list[Term]:
    return [term for term in terms if term.sort.kind == "data" and cell(datatypes[term.sort])]


def _parts(kernel: ContractKernel, procedure: Procedure) -> list[Term]:
    return [part for each in procedure.parameters for part in components(each, kernel.datatypes)]


def disorders(kernel: ContractKernel, procedure: Procedure) -> list[Term]:
    lists = integer_lists(_parts(kernel, procedure), kernel.datatypes)
    return [norm(kind, each) for each in lists for kind in DISORDERS]


def plain(kernel: ContractKernel, procedure: Procedure) -> list[Term]:
    """The stated measure, the integers, and the sizes of the data."""
    parts = _parts(kernel, procedure)
    return [*stated(kernel, procedure), *(as_integer(p) for p in parts if p.sort != BOOL)]


def derived(kernel: ContractKernel, procedure: Procedure) -> list[Term]:
    """Lengths, spines, truth values, and the distances between what the procedure compares."""
    found: dict[Term, None] = {}
    for part in _parts(kernel, procedure):
        if part.sort == BOOL:
            found[as_integer(part)] = None
        elif part.sort.kind == "data" and has_length(part.sort, kernel.datatypes):
            found[norm(LENGTH, part)] = None
    conditions = list(dict.fromkeys(_conditions(kernel, procedure)))
    for condition in conditions:
        if isinstance(condition, App) and condition.op in ("<", "<=", "="):
            found.update((side, None) for side in condition.args if isinstance(side, App))
    for condition in conditions:
        if isinstance(condition, App) and condition.op in ("<", "<=", "="):
            gap = sub(*condition.args)
            found[ite(le(lit(0), gap), gap, neg(gap))] = None
        found[as_integer(condition)] = None
    for tree in (part for part in _parts(kernel, procedure) if part.sort.kind == "data"):
        found.update((norm(kind, tree), None) for kind in spines(kernel.datatypes[tree.sort]))
    known = plain(kernel, procedure)
    return [term for term in found if term not in known][:_MOST_DERIVED]


def _conditions(kernel: ContractKernel, procedure: Procedure) -> Iterator[Term]:
    """The comparisons of integers and the tests that lead to recursive calls."""
    group = kernel.group[procedure.name]
    pending = [each.guard for _, each in procedure.calls() if each.procedure in group]
    pending += (
        operands(each)[1] for each in procedure.body if procedure.relation and _is_fact(each)
    )
    seen: set[Term] = set()
    for term in pending:
        if term in seen or isinstance(term, Lit):
            continue
        seen.add(term)
        definition = procedure.definitions.get(term) if isinstance(term, Var) else None
        if isinstance(definition, Let):
            pending.append(definition.term)
        elif isinstance(term, App) and term.op in ("and", "or", "not", "ite"):
            pending += term.args
        elif isinstance(term, App) and term.op == "=" and term.args[0].sort.kind != "int":
            continue
        elif (closed := _closed(kernel, procedure, term, _LARGEST_TERM)) is not None:
            yield closed


def _is_fact(instruction: object) -> bool:
    return not isinstance(instruction, Let | Invoke)


def _closed(kernel: ContractKernel, procedure: Procedure, term: Term, room: int) -> Term | None:
    """The term over the parameters alone, if it is small and calls only total functions."""
    if isinstance(term, Lit) or term in procedure.parameters:
        return term
    definition = procedure.definitions.get(term) if isinstance(term, Var) else None
    if isinstance(definition, Let):
        return _closed(kernel, procedure, definition.term, room)
    if isinstance(definition, Invoke):
        callee = kernel.procedures[definition.procedure]
        if callee.relation or not kernel.claims.established(Ends(callee.name)):
            return None
        term = call(callee.name, definition.args, term.sort)
    if not isinstance(term, App) or term.op.startswith(OPAQUE):
        return None
    args = []
    for arg in term.args:
        if room <= 0 or (closed := _closed(kernel, procedure, arg, room - 1)) is None:
            return None
        args.append(closed)
        room -= term_size(closed)
    return apply(term.op, tuple(args), term.sort)

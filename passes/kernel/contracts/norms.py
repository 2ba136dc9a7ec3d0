"""The sizes of data, as procedures. Values are finite, so these end without proof."""

from collections.abc import Iterable, Iterator

from chcc.ir.procedures import Assume, Instruction, Invoke, Procedure, call
from chcc.ir.sorts import INT, Datatype, Sort
from chcc.ir.terms import TRUE, Term, Var, add, is_a, ite, le, lit, select

# A size counts the constructors with fields in a value; a length only those of its own sort.
SIZE, LENGTH = "size of ", "length of "


def norm(kind: str, value: Term) -> Term:
    return call(kind + value.sort.name, (value,), INT)


def norms(datatypes: Iterable[Datatype]) -> Iterator[Procedure]:
    for datatype in datatypes:
        yield from (_norm(kind, datatype) for kind in (SIZE, LENGTH))


def _norm(kind: str, datatype: Datatype) -> Procedure:
    def counts(sort: Sort) -> bool:
        return sort.kind == "data" if kind == SIZE else sort == datatype.sort

    subject, result = Var("value", datatype.sort), Var("norm", INT)
    body: list[Instruction] = []
    total: Term = lit(0)
    for name, fields in datatype.constructors:
        parts = []
        for position, field in enumerate(fields):
            if counts(field.sort):
                parts.append(Var(f"part{len(body)}", INT))
                part = select(name, position, subject, field.sort)
                body.append(
                    Invoke(is_a(name, subject), kind + field.sort.name, (part,), (parts[-1],))
                )
        if fields:
            total = ite(is_a(name, subject), add(*parts, lit(1)), total)
    natural = Assume(TRUE, le(lit(0), result))
    name = kind + datatype.sort.name
    return Procedure(name, (subject,), (result,), tuple(body), (total,), ensures=(natural,))

"""Writes sorts and terms in SMT-LIB."""

from collections.abc import Mapping, Sequence

from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import OPAQUE, App, Lit, Term, Var


def theory_sort(sort: Sort) -> str:
    """How SMT-LIB writes a sort that is no datatype."""
    return sort.name if sort.kind == "opaque" else sort.kind.capitalize()


def term_text(term: Term, names: Mapping[Var, str]) -> str:
    """A constraint, or a part of one."""
    if isinstance(term, App):
        return applied(term.op.removeprefix(OPAQUE), [term_text(a, names) for a in term.args])
    if not isinstance(term, Lit):
        return names[term]
    if term.sort == BOOL:
        return "true" if term.value else "false"
    return str(term.value) if term.value >= 0 else f"(- {-term.value})"


def conjunction(parts: Sequence[str]) -> str:
    return applied("and", parts) if len(parts) > 1 else parts[0] if parts else "true"


def applied(head: str, args: Sequence[str]) -> str:
    return f"({head} {' '.join(args)})" if args else head

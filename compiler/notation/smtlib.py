"""Writes sorts and terms in SMT-LIB."""

from collections.abc import Callable, Mapping, Sequence

from chcc.ir.arrays import CONSTANT
from chcc.ir.sorts import BOOL, Sort, theory_name
from chcc.ir.terms import OPAQUE, App, Lit, Term, Var


def term_text(
    term: Term, names: Mapping[Var, str], sort_text: Callable[[Sort], str] = theory_name
) -> str:
    """A constraint, or a part of one."""
    if isinstance(term, App):
        head = f"(as const {sort_text(term.sort)})" if term.op == CONSTANT else term.op
        args = [term_text(arg, names, sort_text) for arg in term.args]
        return applied(head.removeprefix(OPAQUE), args)
    if not isinstance(term, Lit):
        return names[term]
    if term.sort == BOOL:
        return "true" if term.value else "false"
    return str(term.value) if term.value >= 0 else f"(- {-term.value})"


def conjunction(parts: Sequence[str]) -> str:
    return applied("and", parts) if len(parts) > 1 else parts[0] if parts else "true"


def applied(head: str, args: Sequence[str]) -> str:
    return f"({head} {' '.join(args)})" if args else head

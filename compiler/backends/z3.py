"""Z3's fixedpoint format. Its query asks for a failure, so `unsat` means that all goals hold."""

from collections.abc import Sequence

from chcc.backends.smt2_clauses import clause_commands, comments, datatype_declarations, signatures
from chcc.backends.smt2_symbols import Symbols
from chcc.ir.module import Module
from chcc.ir.unknowns import relaxed

_POLARITY = "The query asks whether a goal can fail: `unsat` means that every goal holds."


def emit(module: Module, header: Sequence[str] = ()) -> str:
    lines = [*comments([*header, _POLARITY]), "(set-option :fp.engine spacer)"]
    return "\n".join([*lines, *commands(module, Symbols(module)), ""])


def commands(module: Module, symbols: Symbols) -> list[str]:
    """The declarations, the rules and the query."""
    return [
        *datatype_declarations(module, symbols),
        *(f"(declare-rel {signature})" for signature in signatures(module, symbols)),
        f"(declare-rel {symbols.failure} ())",
        *clause_commands(relaxed(module).clauses, symbols, "rule", symbols.failure),
        f"(query {symbols.failure})",
    ]

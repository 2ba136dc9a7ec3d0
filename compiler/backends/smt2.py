"""The CHC-COMP format, which every Horn solver reads. `sat` means that all goals hold."""

from collections.abc import Sequence

from chcc.backends.smt2_clauses import clause_commands, comments, datatype_declarations, signatures
from chcc.backends.smt2_symbols import Symbols
from chcc.ir.module import Module
from chcc.ir.strings import STRING
from chcc.ir.unknowns import relaxed


def emit(module: Module, header: Sequence[str] = ()) -> str:
    lines = commands(module, Symbols(module))
    if STRING in module.sorts:  # Z3's logic HORN lacks them
        lines = [*lines, "(check-sat-using horn)"]
    else:
        lines = ["(set-logic HORN)", *lines, "(check-sat)"]
    return "\n".join([*comments(header), *lines, "(exit)", ""])


def commands(module: Module, symbols: Symbols) -> list[str]:
    """The declarations and assertions."""
    module = relaxed(module)
    lines = list(datatype_declarations(module, symbols))
    lines += (f"(declare-fun {signature} Bool)" for signature in signatures(module, symbols))
    # The format wants exactly one clause with the head `false`, and wants it last.
    goals = [clause for clause in module.clauses if clause.head is None]
    if len(goals) == 1:
        rules = [clause for clause in module.clauses if clause.head]
        return [*lines, *clause_commands([*rules, *goals], symbols, "assert", "false")]
    return [
        *lines,
        f"(declare-fun {symbols.failure} () Bool)",
        *clause_commands(module.clauses, symbols, "assert", symbols.failure),
        f"(assert (forall (({symbols.unused} Bool)) (=> {symbols.failure} false)))",
    ]

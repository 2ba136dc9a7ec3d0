"""The text form of the IR, `.chc`. It parses back to an equal module, spans included."""

from chcc.ir.text.parser import parse_ir
from chcc.ir.text.printer import print_clause, print_ir, print_term

__all__ = ["parse_ir", "print_clause", "print_ir", "print_term"]

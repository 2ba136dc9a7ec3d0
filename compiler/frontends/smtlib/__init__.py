"""The SMT-LIB frontend: Horn clauses as CHC-COMP, Z3 and Eldarica write them."""

from chcc.frontends.smtlib.lowering import lower
from chcc.frontends.smtlib.z3_import import from_z3

__all__ = ["from_z3", "lower"]

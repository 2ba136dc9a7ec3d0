"""The SMT-LIB frontend: Horn clauses as CHC-COMP, Z3 and Eldarica write them."""

from chcc.frontends.smtlib.lowering import lower

__all__ = ["lower"]

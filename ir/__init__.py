"""The typed IR: sorts, terms, clauses and modules. These names suffice to build a module.

The kernel rests on this package, so it is trusted, except for `conjectures`, `constraints`,
`linear` and `projection`.
"""

from chcc.ir import terms
from chcc.ir.builder import BlockBuilder
from chcc.ir.module import Axiom, Clause, Goal, Module, Predicate
from chcc.ir.sorts import BOOL, INT, NAT, Constructor, Datatype, Field, data_sort, int_sort

__all__ = [
    "BOOL",
    "INT",
    "NAT",
    "Axiom",
    "BlockBuilder",
    "Clause",
    "Constructor",
    "Datatype",
    "Field",
    "Goal",
    "Module",
    "Predicate",
    "data_sort",
    "int_sort",
    "terms",
]

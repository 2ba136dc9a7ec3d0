"""Recovers what an encoding hid, by clauses and behaviour and never by name.

`pipeline` has the passes, and the order in which they help each other. They are made of:

- changes of sort: `encodings` lifts datatypes, and `naturals` narrows guarded integers;
- closed `forms`, which the kernel proves and puts in the place of a predicate. They are guessed
  by `equality`, by `tables`, and by `arithmetic` with its `grid` and `interpolation`;
- simplifications: `inlining`, `cleanup` and `subsumption`, the first two by way of `rewriting`.
"""

from chcc.passes.recovery.pipeline import (
    inline,
    recover,
    recover_arithmetic,
    recover_equality,
    recover_types,
)

__all__ = ["inline", "recover", "recover_arithmetic", "recover_equality", "recover_types"]

"""Ordinary SMT-LIB and TIP: functions, axioms and a negated conjecture.

`script` reads the commands into a `theory`, with `polymorphism` for TIP's `par` and `lambda`.
Then `equations` finds the axioms that define functions, `closures` specializes higher-order
functions, `quantifiers` removes quantifiers, all in the order of `lowering`. `clauses` and `assembly`
make a program of what is left.
"""

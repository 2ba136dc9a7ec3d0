"""Finds inductive invariants of integer clauses, guided by runs of the program."""

"""Prolog's operators and built-ins, and how to write its terms and clauses."""

"""Analyses: they read clauses, and change nothing."""

"""The typed IR: sorts, terms, clauses and modules."""

"""From monomorphic code to Horn clauses."""

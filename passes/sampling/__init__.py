"""Running clauses on concrete values. Nothing here is trusted: it only guides searches."""

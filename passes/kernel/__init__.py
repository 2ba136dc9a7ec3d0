"""The trusted core: every change to the clauses is a step that it checks and records."""

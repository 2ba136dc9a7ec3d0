"""From the syntax tree to typed, generic core code."""

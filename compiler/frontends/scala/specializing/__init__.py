"""From generic code to first-order, monomorphic code with explicit checks."""

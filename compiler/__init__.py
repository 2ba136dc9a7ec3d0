"""chcc: a compiler and prover for constrained Horn clauses over datatypes."""

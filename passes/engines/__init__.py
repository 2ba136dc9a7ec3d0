"""The engines that search for proofs. `chcc.passes.refute` searches for counterexamples."""

"""From the prover's findings back to Scala."""

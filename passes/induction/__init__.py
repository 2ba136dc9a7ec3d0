"""Proof by induction on derivations, with the discovery of the lemmas that it needs."""

"""Derivations as people read them: steps in words, and a pipeline as a web page."""

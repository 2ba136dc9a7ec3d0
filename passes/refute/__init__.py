"""Strategy D: the search for counterexamples."""

from chcc.passes.refute.strategy import quick_refute, refute

__all__ = ["quick_refute", "refute"]

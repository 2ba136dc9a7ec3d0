"""The `totality` pass, under the path by which the manual imports it."""

from chcc.passes.transforms.totality import totality

__all__ = ["totality"]

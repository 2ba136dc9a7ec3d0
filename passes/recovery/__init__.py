"""Recovers what an encoding hid, by clauses and behaviour and never by name."""

from chcc.passes.recovery.pipeline import (
    inline,
    recover,
    recover_arithmetic,
    recover_equality,
    recover_types,
)

__all__ = ["inline", "recover", "recover_arithmetic", "recover_equality", "recover_types"]

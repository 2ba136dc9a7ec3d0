"""The Prolog frontend: pure Prolog, and the dialects of ADTRem, VeriCaT and Eldarica."""

from chcc.frontends.prolog.lowering import lower

__all__ = ["lower"]

"""Tactics: short sequences of kernel steps that several passes take."""

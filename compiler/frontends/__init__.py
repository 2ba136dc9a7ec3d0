"""Frontends: each lowers one input language to a `Program`."""

"""Proving under hard limits. A child process per file races a grandchild per engine."""

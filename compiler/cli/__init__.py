"""The command line. It alone prints, and it imports a command only to run it."""

from chcc.cli.entry import launch, main

__all__ = ["launch", "main"]

"""`chcc setup eldarica`."""

from argparse import Namespace

from chcc.cli.terminal import Terminal
from chcc.solvers.installation import install_eldarica


def run(options: Namespace, terminal: Terminal) -> int:
    terminal.err("Setting up Eldarica. The first time, Maven has to fetch it.")
    terminal.out(f"Eldarica is installed as {install_eldarica()}")
    return 0

"""`python -m chcc`."""

import sys

from chcc.cli import launch

if __name__ == "__main__":
    sys.exit(launch())

"""`python -m chcc`."""

import sys

from chcc.cli import main

if __name__ == "__main__":
    sys.exit(main())

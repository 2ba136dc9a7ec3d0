"""The `recover` pass: lift types, find closed forms and inline, in the order that helps most."""

from chcc.passes.manager import Pass
from chcc.passes.recovery import recover

PASS = Pass("recover", "the four passes above, in the order that helps most", recover)

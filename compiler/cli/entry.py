"""Starts a command, and turns every way that it can end into an exit code."""

import atexit
import os
import sys
import time
from argparse import Namespace

from chcc.cli.arguments import parse_arguments
from chcc.collector import collect_rarely

BAD_INPUT = 2
INTERNAL_ERROR = 70
SIGNALLED = 128  # plus the signal's number
_SIGINT, _SIGPIPE = 2, 13  # importing `signal` would slow `chcc --help` down


def launch() -> int:
    """`main` as a whole process, which ends without freeing its objects one by one."""
    code = None

    @atexit.register  # before any other handler, so it runs after them all
    def leave() -> None:
        # A plugin may count on Python to close its files.
        if code is not None and not any(word.startswith("--load-pass-plugin") for word in sys.argv):
            sys.stdout.flush()
            os._exit(code)

    code = main()
    return code


def main(arguments: list[str] | None = None) -> int:
    # Python's start-up did little but compute, and it counts against the time-out.
    started = time.monotonic() - (time.process_time() if arguments is None else 0)
    _open_missing_streams()
    try:
        try:
            options = parse_arguments(sys.argv[1:] if arguments is None else arguments)
            options.started = started
            collect_rarely()
            return _run(options)
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        _drop_unwritten_output()
        return SIGNALLED + _SIGPIPE
    except OSError:  # a standard stream takes no more, as on a full disk
        _drop_unwritten_output()
        return BAD_INPUT
    except KeyboardInterrupt:
        return SIGNALLED + _SIGINT


def _run(options: Namespace) -> int:
    import pkgutil

    from chcc.cli.terminal import Terminal
    from chcc.ir.diagnostics import CompileError
    from chcc.stack import deepen_stack

    deepen_stack()
    terminal = Terminal()
    try:
        code: int = pkgutil.resolve_name(options.command)(options, terminal)
        return code
    except CompileError as error:
        terminal.error(error)
        return BAD_INPUT
    except BrokenPipeError:
        raise
    except Exception as error:  # noqa: BLE001 (an internal error has an exit code of its own)
        terminal.internal_error(error)
        return INTERNAL_ERROR


def _open_missing_streams() -> None:
    """Otherwise a pipe to a child would take the number of a stream that the caller closed."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDWR), mode))


def _drop_unwritten_output() -> None:
    """Otherwise Python tries the closed pipe again as it exits, and complains."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)

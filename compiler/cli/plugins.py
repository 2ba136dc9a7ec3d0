"""Loads the user's own passes."""

import importlib
import os
import runpy
import sys

from chcc.ir.diagnostics import CompileError, Span
from chcc.passes.manager import Pass


def load_plugin(name: str) -> list[Pass]:
    """The passes among the globals of a Python file or module.

    As under `python FILE` or `python -m MODULE`, it can import the modules beside it.
    """
    is_file = name.endswith(".py")
    sys.path.append(os.path.dirname(os.path.abspath(name)) if is_file else os.getcwd())
    try:
        members = runpy.run_path(name) if is_file else vars(importlib.import_module(name))
    except Exception as error:
        reason = error.msg if isinstance(error, SyntaxError) else str(error)
        message = f"cannot load the plugin {name}: {type(error).__name__}: {reason}"
        raise CompileError("usage", message, _place(error, name)) from error
    passes = [member for member in members.values() if isinstance(member, Pass)]
    if not passes:
        raise CompileError("usage", f"the plugin {name} defines no `Pass`")
    return passes


def _place(error: Exception, file: str) -> Span | None:
    """Where the plugin's file went wrong."""
    from traceback import extract_tb

    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        return Span(error.filename, error.lineno, error.offset or 1)
    own = [frame for frame in extract_tb(error.__traceback__) if frame.filename == file]
    return Span(file, own[-1].lineno or 1, (own[-1].colno or 0) + 1) if own else None

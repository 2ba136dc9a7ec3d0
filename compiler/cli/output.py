"""Writes output files whole or not at all."""

import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from chcc.ir.diagnostics import CompileError


def write_output(name: str | Path, text: str, make_folder: bool = False) -> None:
    """Write UTF-8 to the file `name`, or to standard output if it is `-`."""
    data = text.encode(errors="backslashreplace")
    try:
        if name == "-":
            sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()
        elif os.path.exists(name) and not os.path.isfile(name):
            Path(name).write_bytes(data)  # a device or a pipe cannot be replaced
        else:
            path = Path(os.path.realpath(name))
            if make_folder:
                path.parent.mkdir(parents=True, exist_ok=True)
            _replace(path, data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise CompileError("output", f"cannot write {name}: {error.strerror}") from None


def protect_input(output: str | None, file: str) -> None:
    """Refuse an output that would overwrite the input."""
    with suppress(OSError):
        if output and os.path.isfile(file) and os.path.samefile(output, file):
            raise CompileError("usage", f"the output would overwrite the input {file}")


def _replace(path: Path, data: bytes) -> None:
    draft = path.with_name(f".chcc-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)

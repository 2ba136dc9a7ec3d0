"""Reads source files as people save them: any usual encoding or line ending, or gzipped."""

import codecs
import os
import re
import zlib

from chcc.ir.diagnostics import CompileError, Span

MAX_BYTES = 64 * 2**20

_GZIP_MAGIC = b"\x1f\x8b"
# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")


def read_source(path: str | os.PathLike[str]) -> str:
    """The text of a file, as `decode` gives it."""
    file = os.fspath(path)
    try:
        with open(file, "rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise CompileError("unreadable-file", f"cannot read {file}: {reason}") from None
    return decode(data, file)


def decode(data: bytes, file: str) -> str:
    """The text that the bytes hold, as `plain_lines` gives it."""
    if len(data) <= MAX_BYTES and data.startswith(_GZIP_MAGIC):
        data = _gunzip(data, file)
    if len(data) > MAX_BYTES:
        limit = f"{MAX_BYTES // 2**20} MiB"
        raise CompileError("too-large", f"{file} is larger than the limit of {limit}")
    text = plain_lines(_characters(data, file))
    if control := _CONTROL.search(text):
        message = f"this is not a text file: it holds the control character U+{ord(control[0]):04X}"
        raise CompileError("binary-file", message, _end_of(text[: control.start()], file))
    return text


def plain_lines(text: str) -> str:
    """Text with `\\n` line endings and no byte-order mark."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Joined files keep their marks at the start of a line, and DOS ends a file with Ctrl-Z.
    return text.lstrip("\ufeff").replace("\n\ufeff", "\n").rstrip("\x1a\x00")


def _gunzip(data: bytes, file: str) -> bytes:
    """Stops just past the size limit, however much the archive holds."""
    import gzip
    import io

    try:
        with gzip.open(io.BytesIO(data)) as stream:
            return stream.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise CompileError("unreadable-file", f"{file} is a damaged gzip file: {error}") from None


def _characters(data: bytes, file: str) -> str:
    encoding = _evident_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            place = _end_of(data[: error.start].decode(encoding, "replace"), file)
            message = f"the file starts as {encoding.upper()}, but is not valid as such here"
            raise CompileError("bad-encoding", message, place) from None
    # A legacy code page. The syntax is ASCII in all of them, and both codecs map bytes one to
    # one, so a wrong guess can misspell a name but never confuse two.
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _evident_encoding(data: bytes) -> str | None:
    """The encoding that a mark shows, or the zero bytes that pad ASCII in UTF-16 and UTF-32."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:4096]
    padded = [lane.count(0) * 4 > len(lane) for lane in (sample[i::4] for i in range(4))]
    match padded:
        case [False, True, True, True]:
            return "utf-32-le"
        case [True, True, True, False]:
            return "utf-32-be"
        case [False, True, False, True]:
            return "utf-16-le"
        case [True, False, True, False]:
            return "utf-16-be"
    return None


def _end_of(text: str, file: str) -> Span:
    return Span(file, text.count("\n") + 1, len(text) - text.rfind("\n"))

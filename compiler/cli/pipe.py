"""Reads standard input as it comes."""

import codecs
import io
import math
import os
import select
import stat
import sys
import time
from collections.abc import Iterator

from chcc.cli.terminal import STDIN
from chcc.inputs import Source
from chcc.ir.diagnostics import CompileError
from chcc.trusted.decoding import MAX_BYTES

_CHUNK = 1 << 20
_PACKED = (b"\x1f", b"\xff", b"\xfe")  # how gzip and the marks of UTF-16 and UTF-32 begin


class Pipe:
    """It ends at `deadline`, on the monotonic clock, even if the writer holds it open."""

    def __init__(self, deadline: float) -> None:
        self._deadline = deadline
        self._data = bytearray()
        self._descriptor = sys.stdin.fileno()
        self._read()

    def source(self) -> Source:
        """All that has come so far."""
        return Source(STDIN, bytes(self._data), "smt2")

    def whole(self) -> Source | None:
        """All of the input, if it is a file or is not plain text. Nobody converses in those."""
        is_file = stat.S_ISREG(os.fstat(self._descriptor).st_mode)
        if not (is_file or self._data.startswith(_PACKED) or 0 in self._data[:4]):
            return None
        while self._read():
            pass
        return self.source()

    def chunks(self) -> Iterator[str]:
        utf8 = codecs.getincrementaldecoder("utf-8")("surrogateescape")
        decoder = io.IncrementalNewlineDecoder(utf8, translate=True)
        data = bytes(self._data)
        while data:
            yield decoder.decode(data)
            data = self._read()
        yield decoder.decode(b"", final=True)

    def _read(self) -> bytes:
        left = max(self._deadline - time.monotonic(), 0)
        if not select.select(
            [self._descriptor], [], [], None if left == math.inf else min(left, 1e8)
        )[0]:
            raise TimeoutError
        try:
            data = os.read(self._descriptor, _CHUNK)
        except OSError as error:
            raise CompileError(
                "unreadable-file", f"cannot read {STDIN}: {error.strerror}"
            ) from None
        self._data += data
        if len(self._data) > MAX_BYTES:
            limit = f"{MAX_BYTES // 2**20} MiB"
            raise CompileError("too-large", f"{STDIN} is larger than the limit of {limit}")
        return data

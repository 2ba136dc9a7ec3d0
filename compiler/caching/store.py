"""A directory of JSON entries, which many processes may read and write at once."""

import hashlib
import json
import os
import re
import stat
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from chcc.ir.diagnostics import CompileError

_FOLDER = "chcc-cache-1"  # a new layout takes a new number
_LARGEST = 256 * 2**20
_DAY = 24 * 3600
_LIFETIME = 30 * _DAY  # since an entry was last used
_OURS = re.compile(r"[0-9a-f]{32}(\.[0-9a-f]+)?")


def digest(*parts: object) -> str:
    return hashlib.blake2b(repr(parts).encode(errors="replace"), digest_size=16).hexdigest()


@dataclass(frozen=True)
class Store:
    """An entry appears whole or not at all. One that cannot be read is absent."""

    directory: str

    @property
    def _folder(self) -> Path:
        return Path(self.directory, _FOLDER)

    def prepare(self) -> None:
        """Make the directory. One that exists may be read-only."""
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", error)
            raise CompileError(
                "output", f"cannot use {self.directory} as a cache: {reason}"
            ) from None
        with suppress(OSError):
            self._sweep()

    def _sweep(self) -> None:
        """Once a day, delete what has long been unused."""
        marker, now = self._folder / ".gitignore", time.time()
        if marker.exists() and marker.stat().st_mtime > now - _DAY:
            return
        self._replace(marker, b"*\n")
        for entry in os.scandir(self._folder):
            with suppress(OSError):
                if _OURS.fullmatch(entry.name) and entry.stat().st_mtime < now - _LIFETIME:
                    os.unlink(entry)

    def read(self, key: str) -> Any:
        path = self._folder / digest(key)
        try:
            status = path.stat()
            if not stat.S_ISREG(status.st_mode) or status.st_size > _LARGEST:
                return None
            checksum, _, text = path.read_text("ascii").partition("\n")
            found = json.loads(text) if checksum == digest(key, text) else None
        except (OSError, ValueError, RecursionError):
            return None
        with suppress(OSError):
            os.utime(path)
        return found

    def write(self, key: str, value: object) -> None:
        """A full disk loses the entry, and no verdict."""
        text = json.dumps(value, separators=(",", ":"))
        with suppress(OSError):
            self._replace(self._folder / digest(key), f"{digest(key, text)}\n{text}".encode())

    def _replace(self, path: Path, data: bytes) -> None:
        draft = self._folder / f"{digest(path.name)}.{os.urandom(6).hex()}"
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)

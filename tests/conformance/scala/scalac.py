"""The real Scala 3 compiler and the JVM, behind `Driver.scala`."""

import hashlib
import json
import subprocess
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

JARS = Path(__file__).parents[3] / "build" / "scala"
DRIVER = [Path(__file__).with_name(name) for name in ("Driver.scala", "Signatures.scala")]
JAVA = ["java", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xss2m", "-Xmx2g"]


class Rejection(NamedTuple):
    """A compile error. `kind` is the compiler's name for it, such as `AmbiguousReferenceID`."""

    kind: str
    message: str


class Thrown(NamedTuple):
    exception: str


class Member(NamedTuple):
    """A method or a field. A type is a tuple of its full name and its arguments."""

    name: str
    lists: tuple  # the types of its explicit parameters, list by list
    result: tuple
    is_extension: bool
    has_implicits: bool
    generics: int  # how many type parameters it has


class Scalac:
    """A compiler that stays running. `classes` is a folder that programs may link with."""

    def __init__(self, classes=""):
        self._classes = str(classes or _driver())
        self._process = subprocess.Popen(
            [*JAVA, "-cp", f"{JARS}/*:{_driver()}", "Driver"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )

    def _ask(self, *words):
        print(*words, sep="\t", file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def compile(self, files, out):
        """The errors of each file that has any. The others' classes are written to `out`."""
        errors = {}
        for file, kind, message in self._ask("compile", self._classes, out, *files):
            errors.setdefault(file, []).append(Rejection(kind, message))
        assert "" not in errors, errors[""]
        return errors

    def run(self, programs):
        """For each program, a list of `Rejection`s, or a dict of its queries' results.

        `programs` maps a package to its source and to the queries of its object `Main`.
        """
        with tempfile.TemporaryDirectory() as folder:
            files = {package: f"{folder}/{package}.scala" for package in programs}
            for package, (source, _) in programs.items():
                Path(files[package]).write_text(source)
            errors, path = self.compile(files.values(), folder), f"{folder}:{self._classes}"
            return {
                package: errors.get(files[package])
                or dict(zip(names, map(_result, self._ask("run", path, f"{package}.Main", *names))))
                for package, (_, names) in programs.items()
            }

    def members(self, owners, element):
        """The public `Member`s of each type, with `element` for their own type parameters."""
        replies = _tuples(self._ask("members", self._classes, element, *owners))
        return {owner: sorted(map(Member._make, reply)) for owner, reply in zip(owners, replies)}


@cache
def shared():
    return Scalac()


def _result(reply):
    return Thrown(reply["throws"]) if "throws" in reply else _tuples(reply["value"])


def _tuples(value):
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


@cache
def _driver():
    """The folder of the driver's classes, which is compiled once for each version of it."""
    folder = JARS / hashlib.sha256(b"".join(map(Path.read_bytes, DRIVER))).hexdigest()[:12]
    if not folder.exists():
        staged = Path(tempfile.mkdtemp(dir=JARS))
        compiler = [*JAVA, "-cp", f"{JARS}/*", "dotty.tools.dotc.Main", "-usejavacp"]
        subprocess.run([*compiler, "-d", staged, *DRIVER], check=True)
        with suppress(OSError):  # another process was quicker
            staged.rename(folder)
    return folder

"""Finds Eldarica, and fetches it with Maven into the user's cache."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from chcc.ir.diagnostics import CompileError, Note

VERSION = "2.3"

# The excluded parser is only for files of hints, and not every mirror has it.
_POM = f"""<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>chcc</groupId><artifactId>eldarica</artifactId><version>1</version>
  <dependencies><dependency>
    <groupId>io.github.uuverifiers</groupId>
    <artifactId>eldarica_2.13</artifactId>
    <version>{VERSION}</version>
    <exclusions><exclusion>
      <groupId>io.github.uuverifiers</groupId>
      <artifactId>eldarica-tplspec-parser_2.13</artifactId>
    </exclusion></exclusions>
  </dependency></dependencies>
</project>
"""
_LAUNCHER = """#!/bin/sh
exec java -Xss20000k -XX:+UseSerialGC -cp "$(dirname "$0")/lib/*" lazabs.Main "$@"
"""
_MAVEN_SECONDS = 900


def cached_launcher() -> Path:
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return cache.absolute() / "chcc" / f"eldarica-{VERSION}" / "eld"


def find_eldarica() -> Path | None:
    """The program that `CHCC_ELDARICA` names, or else `eld` on `PATH`, or else the cached one."""
    if chosen := os.environ.get("CHCC_ELDARICA"):
        if found := shutil.which(os.path.expanduser(chosen)):
            return Path(found).absolute()
        raise CompileError("missing-solver", f"CHCC_ELDARICA is `{chosen}`, which is not a program")
    found = shutil.which("eld") or shutil.which(cached_launcher())
    return Path(found).absolute() if found else None


def install_eldarica() -> Path:
    """Fetch Eldarica, unless it is cached, and return its launcher. It appears whole or not."""
    launcher = cached_launcher()
    if launcher.exists():
        return launcher
    for program, name in (("java", "Java"), ("mvn", "Maven")):
        if not shutil.which(program):
            message = f"installing Eldarica needs {name}, but `{program}` is not on PATH"
            raise CompileError("missing-tool", message)
    home = launcher.parent
    try:
        home.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=home.parent) as scratch:
            staged = Path(scratch, home.name)
            staged.mkdir()
            _fetch(staged)
            if not launcher.exists():  # another run may have been quicker
                shutil.rmtree(home, ignore_errors=True)
                staged.rename(home)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise CompileError("setup", f"cannot install Eldarica in {home}: {error}") from None
    return launcher


def _fetch(folder: Path) -> None:
    (folder / "pom.xml").write_text(_POM)
    maven = subprocess.run(
        ["mvn", "--batch-mode", "--quiet", "dependency:copy-dependencies", "-DoutputDirectory=lib"],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        timeout=_MAVEN_SECONDS,
        check=False,
    )
    if maven.returncode or not any(folder.glob("lib/eldarica*.jar")):
        notes = tuple(Note(line) for line in maven.stdout.splitlines()[:3])
        raise CompileError("setup", f"Maven could not fetch Eldarica {VERSION}", notes=notes)
    (folder / "eld").write_text(_LAUNCHER)
    (folder / "eld").chmod(0o755)

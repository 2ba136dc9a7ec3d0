"""Plants known faults again, one at a time, to show that a language's comparison finds them.

`LANGUAGE/faults.toml` has a `[[fault]]` for each fix, with its `name` and the edit that undoes it:
in `file`, the text `old` becomes `new`. The edit is made in a throwaway copy of the source.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
LANGUAGES = ("prolog", "scala")


class Fault(NamedTuple):
    name: str
    file: str
    old: str
    new: str
    member: str = ""  # of Scala's library: its comparison is the one that finds the fault
    stainless: bool = False  # whether that needs Stainless's library

    def planted(self):
        """The text of the file with the fault in it."""
        text = (ROOT / self.file).read_text(encoding="utf-8")
        if (count := text.count(self.old)) != 1:
            raise ValueError(f"{self.name}: its `old` text occurs {count} times in {self.file}")
        return text.replace(self.old, self.new)


def faults(language):
    path = Path(__file__).parent / language / "faults.toml"
    entries = tomllib.loads(path.read_text(encoding="utf-8"))["fault"] if path.exists() else []
    return [Fault(**entry) for entry in entries]


def plant(fault, folder):
    """Lay out the package in `folder` as it is installed, with the fault in it."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    places = {}
    for package, source in settings["tool"]["setuptools"]["package-dir"].items():
        places[source] = folder.joinpath(*package.split("."))
        shutil.copytree(ROOT / source, places[source], ignore=shutil.ignore_patterns("__pycache__"))
    source, *rest = Path(fault.file).parts
    places[source].joinpath(*rest).write_text(fault.planted(), encoding="utf-8")


def python_with(fault, *arguments):
    """Run Python in the checkout, but with a copy of chcc that has the fault."""
    with tempfile.TemporaryDirectory() as scratch:
        plant(fault, Path(scratch))
        environment = {**os.environ, "PYTHONPATH": scratch}
        command = [sys.executable, *arguments]
        return subprocess.run(
            command, cwd=ROOT, env=environment, capture_output=True, text=True, check=False
        )


def search(language, fault, options, library=None):
    """Whether the comparison found a difference, and a line about it. A crash is no find."""
    command = [f"tests.conformance.{language}.run"]
    if fault.member:
        if fault.stainless and not library:
            return False, "SKIPPED: it needs --library"
        folder = [library] * fault.stainless
        command = [f"tests.conformance.{language}.library", *folder, f"--only={fault.member}"]
    done = python_with(fault, "-m", *command, "--stop", *options)
    if difference := re.search(r"^seed \d+: .*", done.stdout, re.MULTILINE):
        return True, f"found at {difference[0]}"
    last_line = (done.stderr if done.returncode else done.stdout).strip().rpartition("\n")[2]
    return False, f"{'CRASHED' if done.returncode else 'MISSED'}: {last_line}"


def main(arguments=None):
    """The exit code is 1 if a fault is not found."""
    parser = argparse.ArgumentParser("python -m tests.conformance.planted", description=__doc__)
    parser.add_argument("language", choices=LANGUAGES)
    parser.add_argument("--faults", nargs="+", metavar="NAME", help="(default: all)")
    parser.add_argument("--programs", type=int, default=5000, help="at most, for each fault")
    parser.add_argument("--seed", type=int, default=0, help="that of the first program")
    parser.add_argument("--library", metavar="FOLDER", help="`frontends/library` of Stainless")
    options = parser.parse_args(arguments)
    known = {fault.name: fault for fault in faults(options.language)}
    names = options.faults or list(known)
    if not names or not known.keys() >= set(names):
        parser.error(f"the faults of {options.language} are: {', '.join(known) or 'none'}")
    passed_on = f"--programs={options.programs}", f"--seed={options.seed}"
    found = 0
    for name in names:
        is_found, report = search(options.language, known[name], passed_on, options.library)
        found += is_found
        print(f"{name}: {report}", flush=True)
    print(f"{found} of {len(names)} faults were found")
    return int(found < len(names))


if __name__ == "__main__":
    sys.exit(main())

"""The flags of `z3` and `eld`, which `chcc solve` takes beside its own."""

import math
import os
import re
from argparse import ArgumentParser, Namespace
from dataclasses import dataclass, field

from chcc import __version__

_HELP = """\
flags of z3 and eld:
  -in                   read standard input, and answer each check as it comes
  -smt2, -hsmt, -hin    the input is SMT-LIB; SMT-LIB; Prolog
  -T:S                  seconds for the whole run
  -t:N                  milliseconds for each check (z3), or seconds for the run (eld)
  -memory:MB            as --memory-limit
  -model, -ssol, -sol   print a model after sat
  -cex, -scex           print a derivation after unsat
  -st, -statistics      as --stats
  NAME=VALUE            as (set-option :NAME VALUE); fp.spacer.* and fp.xform.* go to Spacer"""

_SETTING = re.compile(r"[A-Za-z][\w.-]*=[^/]*")
_Z3 = re.compile(r"-(smt2|model|st|nw|version|(T|v|memory|file):.*)")
_ELDARICA = re.compile(r"-(hsmt|hin|horn|s?sol|s?cex|statistics|assert|verifySolutions)")
_ELDARICA_IGNORED = re.compile(
    r"-(abstract|abstractTO|abstractPO|portfolio|disj|stac|lbe|arrayQuans|cloneArrays|noSlicing"
    r"|noIntervals|hints|postHints|sym|symDepth|splitClauses|log|logSimplified(SMT)?|logPreds)(:.*)?"
)
_LEAST_MILLISECONDS = 1000  # a smaller `-t:` of no known dialect is in seconds


@dataclass
class SolverFlags:
    given: bool = False  # whether there is any
    eldarica: bool = False  # whether they are those of `eld`
    interactive: bool = False
    seconds: float = math.inf  # for the whole run
    model: bool = False
    derivation: str | None = None  # its notation
    quiet: bool = False
    settings: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def parse_with_solver_flags(parser: ArgumentParser, arguments: list[str]) -> Namespace:
    """The options of `solve`, with the other solvers' flags in `flags`."""
    parser.epilog = _HELP
    ours: list[str] = []
    theirs: list[str] = []
    for number, word in enumerate(arguments):
        is_value = bool(number) and _takes_a_value(parser, arguments[number - 1])
        (theirs if _is_foreign(word) and not is_value and "--" not in ours else ours).append(word)
    if "-version" in theirs:
        print(f"chcc {__version__}")
        parser.exit()
    options = parser.parse_intermixed_args(ours)
    options.flags = _flags(parser, options, theirs)
    if options.file is None:
        parser.error("no input file: name one, or give -in for standard input")
    return options


def _takes_a_value(parser: ArgumentParser, word: str) -> bool:
    return any(word in action.option_strings and action.nargs != 0 for action in parser._actions)


def _is_foreign(word: str) -> bool:
    if _SETTING.fullmatch(word):
        return not os.path.exists(word)
    patterns = _Z3, _ELDARICA, _ELDARICA_IGNORED
    return word == "-in" or word.startswith("-t:") or any(p.fullmatch(word) for p in patterns)


def _flags(parser: ArgumentParser, options: Namespace, words: list[str]) -> SolverFlags:
    of_z3 = any(_Z3.fullmatch(word) or _SETTING.fullmatch(word) for word in words)
    of_eldarica = any(_ELDARICA.fullmatch(w) or _ELDARICA_IGNORED.fullmatch(w) for w in words)
    flags = SolverFlags(bool(words), of_eldarica and not of_z3)

    def amount(word: str) -> float:
        """Zero is no limit."""
        name, _, text = word.partition(":")
        if not re.fullmatch(r"[0-9]{1,10}(\.[0-9]+)?", text):
            parser.error(f"argument {name}: expected a number, not `{text}`")
        return float(text) or math.inf

    for word in words:
        name, _, text = word.partition(":")
        if _SETTING.fullmatch(word):
            key, _, value = word.partition("=")
            flags.settings.append((key, value))
        elif name in ("-in", "-file"):
            if options.file not in (None, "-"):
                parser.error(f"argument {name}: there is an input already, {options.file}")
            options.file, flags.interactive = text or "-", name == "-in"
        elif name in ("-smt2", "-hsmt", "-hin"):
            options.language = "prolog" if name == "-hin" else "smt2"
        elif name == "-T":
            flags.seconds = min(flags.seconds, amount(word))
        elif name == "-t":
            limit, in_seconds = amount(word), flags.eldarica
            if of_z3 == of_eldarica and limit < math.inf:
                in_seconds = limit < _LEAST_MILLISECONDS
                unit = "seconds, as by eld" if in_seconds else "milliseconds, as by z3"
                flags.warnings.append(f"{word} is read as {unit}; -hsmt or -smt2 picks the unit")
            if in_seconds:
                flags.seconds = min(flags.seconds, limit)
            else:
                flags.settings.append(("timeout", str(math.ceil(limit) if limit < math.inf else 0)))
        elif name == "-memory":
            options.memory_limit = None if amount(word) == math.inf else amount(word)
        elif name in ("-model", "-ssol", "-sol"):
            flags.model = True
            flags.warnings += ["-sol prints the model in SMT-LIB"] * (name == "-sol")
        elif name in ("-cex", "-scex"):
            flags.derivation = "prolog" if name == "-cex" else "smt2"
        elif name in ("-st", "-statistics") or (name == "-v" and amount(word) < math.inf):
            options.stats = True
        elif name == "-nw":
            flags.quiet = True
        elif _ELDARICA_IGNORED.fullmatch(word):
            flags.warnings.append(f"{word} is ignored: chcc configures Eldarica itself")
    return flags

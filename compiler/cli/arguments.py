"""The command line's grammar."""

import os
from argparse import (
    ArgumentParser,
    ArgumentTypeError,
    Namespace,
    RawDescriptionHelpFormatter,
    _ArgumentGroup,
)

from chcc import __version__
from chcc.formats import BACKENDS, FRONTENDS

_USAGE = """\
chcc [options] FILE                 compile to clauses without datatypes
       chcc verify [options] FILE...       prove or refute each goal
       chcc solve [options] FILE           print sat, unsat or unknown
       chcc check CERTIFICATE FILE         replay a certificate
       chcc setup eldarica                 install the Eldarica solver"""


def parse_arguments(arguments: list[str]) -> Namespace:
    """`command` is the name of the function that carries the command out."""
    commands = {"verify": _verify, "solve": _solve, "check": _check, "setup": _setup}
    if arguments[:1] == ["solve"]:
        from chcc.cli.solver_flags import parse_with_solver_flags

        return parse_with_solver_flags(_solve(), arguments[1:])
    if arguments and arguments[0] in commands:
        return commands[arguments[0]]().parse_intermixed_args(arguments[1:])
    parser = _compile()
    options, rest = parser.parse_known_args(arguments)
    if rest:
        parser.error(_complaint(arguments, rest, list(commands)))
    if options.file is None and not options.list_passes:
        parser.error("no input file")
    return options


def _complaint(arguments: list[str], rest: list[str], commands: list[str]) -> str:
    """Why some arguments are left over. Often a command is misplaced or misspelt."""
    from difflib import get_close_matches

    if misplaced := [word for word in arguments if word in commands]:
        return f"`{misplaced[0]}` must come first, before any option"
    if arguments[0] == "compile":
        return "there is no command `compile`: `chcc FILE` compiles"
    if alike := get_close_matches(arguments[0], commands, 1, cutoff=0.7):
        return f"there is no command `{arguments[0]}`: did you mean `{alike[0]}`?"
    return f"unrecognized arguments: {' '.join(rest)}"


class _Help(RawDescriptionHelpFormatter):
    """It finds the terminal's width by itself, since `argparse` would import `shutil` for that."""

    def __init__(self, prog: str) -> None:
        columns = os.environ.get("COLUMNS", "")
        width = int(columns) if columns.isdecimal() else os.isatty(1) and os.get_terminal_size(1)[0]
        super().__init__(prog, width=(width or 80) - 2)


def _parser(name: str, command: str, description: str, usage: str | None = None) -> ArgumentParser:
    parser = ArgumentParser(name, usage, description, formatter_class=_Help, allow_abbrev=False)
    parser.set_defaults(command=f"chcc.cli.{command}")
    return parser


def _compile() -> ArgumentParser:
    description = (
        "A compiler and prover for constrained Horn clauses over datatypes.\n"
        "These are the options for compiling; `chcc COMMAND --help` gives the others'."
    )
    parser = _parser("chcc", "compile_command:run", description, _USAGE)
    add = parser.add_argument
    add("file", metavar="FILE", nargs="?", help="Prolog, Scala, SMT-LIB or IR; - is standard input")
    add("--version", action="version", version=f"chcc {__version__}")
    _add_language(parser)
    add = parser.add_mutually_exclusive_group().add_argument
    add("-O", dest="pipeline", metavar="list-elim|none", help="the pipeline (default: list-elim)")
    add("--passes", dest="pipeline", metavar="A,B,repeat(C,D)", help="a pipeline of your own")
    _add_goals(parser)
    add = parser.add_argument
    add("--emit", choices=[*BACKENDS, "procedures"], help="the output's format (default: smt2)")
    add("-o", dest="output", metavar="OUT", default="-", help="write to OUT")
    add("--jobs", "-j", metavar="N", type=_count, help="cores to use (default: all)")
    debugging = parser.add_argument_group("debugging (on standard error)")
    add = debugging.add_argument
    add("--list-passes", action="store_true", help="list the passes and the pipelines")
    text = "add the passes of a Python file or module"
    add("--load-pass-plugin", metavar="PLUGIN", action="append", default=[], help=text)
    _add_dumps(debugging)
    add("--show-attempts", action="store_true", help="show the passes of speculative attempts too")
    add("--stats", action="store_true", help="report what each pass counted")
    return parser


def _verify() -> ArgumentParser:
    description = (
        "Prove or refute each goal or contract.\n"
        "Exits 0 if all are proved, 1 if any is refuted, else 3; on bad input, 2."
    )
    parser = _parser("chcc verify", "prove_command:verify", description)
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", help="a file, a directory, or - for standard input")
    _add_proving(parser)
    add("--explain", action="store_true", help="show the lemmas used, or where a proof got stuck")
    add("--quiet", "-q", action="store_true", help="print only what failed")
    add("--json", action="store_true", help="print a line of JSON for each file")
    add("--cache", metavar="DIR", help="keep proofs in DIR, and replay those that still fit")
    add("--watch", action="store_true", help="verify again whenever an input is saved")
    add("--cluster", metavar="ADDRESS", help="run the files on this Dask scheduler's workers")
    parser.set_defaults(verdict_only=False)
    return parser


def _solve() -> ArgumentParser:
    description = (
        "Print sat if every goal holds, unsat if one does not, or unknown.\n"
        "An SMT-LIB script is run command by command, also on a pipe."
    )
    parser = _parser("chcc solve", "solve_command:run", description)
    parser.add_argument("file", metavar="FILE", nargs="?", help="a file, or - for standard input")
    _add_proving(parser)
    parser.set_defaults(explain=False, cache=None, cluster=None, verdict_only=True, timeout=None)
    return parser


def _check() -> ArgumentParser:
    description = "Replay a certificate on FILE. Exits 0 if it is accepted, and 1 if not."
    parser = _parser("chcc check", "check_command:run", description)
    add = parser.add_argument
    add("certificate", metavar="CERTIFICATE", help="what `verify --certificate` wrote")
    add("file", metavar="FILE", help="the input that it is about")
    _add_language(parser)
    add("--query", metavar="N", type=_count, help="the script's Nth check, if it has several")
    add("--smt", choices=("z3", "cvc5"), default="z3", help="the SMT solver (default: z3)")
    return parser


def _setup() -> ArgumentParser:
    parser = _parser("chcc setup", "setup_command:run", "Fetch a solver into the user's cache.")
    parser.add_argument("tool", choices=("eldarica",), help="it needs Java and Maven")
    return parser


def _add_proving(parser: ArgumentParser) -> None:
    _add_language(parser)
    _add_goals(parser)
    add = parser.add_argument
    text = "wall-clock seconds for each file (default: 60)"
    add("--timeout", metavar="S", type=_amount, default=60.0, help=text)
    add("--jobs", "-j", metavar="N", type=_count, help="cores to use (default: all)")
    add("--memory-limit", metavar="MB", type=_amount, help="resident megabytes for each file")
    add("--solver", choices=("z3", "eldarica"), default="z3", help="the Horn solver (default: z3)")
    text = "write the evidence to OUT (for several files, a directory)"
    add("--certificate", metavar="OUT", help=text)
    add("--total", action="store_true", help="make termination a goal of each function")
    add("--stats", action="store_true", help="report how each engine fared")
    _add_dumps(parser.add_argument_group("debugging each engine (on standard error)"))
    parser.set_defaults(show_attempts=True, evidence=False, tuning=(), superseded=lambda: False)


def _add_dumps(group: _ArgumentGroup) -> None:
    add = group.add_argument
    for when in ("before", "after"):
        text = f"print the IR {when} each run of PASS"
        add(f"--print-{when}", metavar="PASS", action="append", default=[], help=text)
    add("--print-after-all", action="store_true", help="print the IR after every pass")
    add("--print-changed", action="store_true", help="print it only when a pass changed it")
    add("--dump-dir", metavar="DIR", help="write the IR after every pass into DIR")
    add("--dump-html", metavar="OUT", help="write the whole derivation as one web page")
    add("--time-passes", action="store_true", help="report the time of each pass")


def _add_language(parser: ArgumentParser) -> None:
    text = "the input's language (default: by its suffix)"
    parser.add_argument("--from", dest="language", choices=FRONTENDS, help=text)
    text = "Scala files that are read, but not verified (may be repeated)"
    parser.add_argument("--source-path", metavar="DIR", action="append", default=[], help=text)
    text = "make overflow in Scala an obligation"
    parser.add_argument("--strict-arithmetic", action="store_true", help=text)


def _add_goals(parser: ArgumentParser) -> None:
    text = "only this goal, or this function's goals (may be repeated)"
    parser.add_argument("--goal", metavar="NAME", action="append", default=[], help=text)


def _amount(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"expected a positive number, not `{text}`")


def _count(text: str) -> int:
    if text.isdecimal() and int(text) > 0:
        return int(text)
    raise ArgumentTypeError(f"expected a positive integer, not `{text}`")

"""SWI-Prolog's directives. One that would change what the clauses mean is refused."""

import re
from collections.abc import Container, Iterator

from chcc.frontends.prolog.modules import Modules
from chcc.frontends.prolog.syntax import Compound, Node, Number, Variable, elements, goals, operands
from chcc.ir.diagnostics import CompileError, Note
from chcc.notation.prolog.builtins import COMPARISONS, CONTROL, IMPURE, INPUT_OUTPUT
from chcc.notation.prolog.functors import LIST, NIL, Functor

# Flags for speed, space and messages, and for syntax that chcc refuses anyway.
_IDLE_FLAGS = re.compile(
    r"(toplevel|verbose|debug|warn|float|clpfd)\w*|\w+_write_options|optimise(_debug|_unify)?"
    r"|(double|back)_quotes|occurs_check|prefer_rationals|rational_syntax|encoding|gc|agc_margin"
    r"|stack_limit|(shared_)?table_space|table_(incremental|shared|subsumptive)|on_(error|warning)"
    r"|generate_debug_info|last_call_optimisation|color_term|report_error|write_attributes"
    r"|unknown"  # a call of a predicate without clauses is refused
)
_DEFAULT_FLAGS = {
    "iso": "false",
    "autoload": "true",
    "var_prefix": "false",
    "character_escapes": "true",
}
# With these a table has all the answers of its predicate.
_TABLE_OPTIONS = frozenset(
    {"variant", "subsumptive", "incremental", "monotonic", "opaque", "lazy"}
    | {"dynamic", "shared", "private"}
)


class Directives:
    """Collects what the directives of a file say about its predicates."""

    def __init__(self) -> None:
        self.modules = Modules()
        self.declared: set[Functor] = set()  # the file's own, even if they have no clauses
        self.has_fractions = False  # a library gives `{}` a meaning over the rationals or reals
        self.warnings: list[Note] = []
        self._run_on_load: list[Node] = []

    def obey(self, directive: Node, is_first: bool) -> None:
        """`is_first` tells whether only `encoding` has come before it."""
        match directive:
            case Compound("op", [_, _, _]):
                pass  # the reader has obeyed it
            case Compound("style_check" | "encoding" | "public", [_]):
                pass
            case Compound("module", [Compound(name, []), exports]):
                self._module(name, exports, is_first)
            case Compound("use_module" | "ensure_loaded", [Compound("library", [path]), *imports]):
                self._library(path, imports)
            case Compound("use_module" | "ensure_loaded" | "include" | "consult" | "[|]", _):
                message = "other files cannot be loaded: put their clauses in this one"
                raise CompileError("unsupported", message, directive.span)
            case Compound("dynamic" | "discontiguous" | "multifile", [predicates, *_]):
                self.declared.update(filter(None, map(indicator, _listed(predicates))))
            case Compound("table", [predicates]):
                self._table(predicates)
            case Compound("meta_predicate", [heads]):
                _check_meta_arguments(heads)
            case Compound("set_prolog_flag", [flag, value]):
                _check_flag(flag, value)
            case Compound("initialization", [goal] | [goal, _]):
                self._run_on_load.append(goal)
            case Compound("ignore", [goal]):  # ADTRem lists predicates; Prolog runs a goal
                self._run_on_load += (part for part in _listed(goal) if not indicator(part))
            case Compound("if" | "elif" | "else" | "endif", _):
                message = "conditional compilation is not supported: keep one branch"
                raise CompileError("unsupported", message, directive.span)
            case _:
                what = f" `{directive.functor}`" if isinstance(directive, Compound) else ""
                note = Note("to claim that a body never holds, write `false :- Body.`")
                message = f"unknown directive{what}"
                raise CompileError("bad-directive", message, directive.span, (note,))

    def check(self, defined: Container[Functor]) -> None:
        """Finish, now that it is known which predicates have clauses."""
        self.modules.check_imports(defined)
        for goal in (goal for body in self._run_on_load for goal in goals(body, defined)):
            while isinstance(goal, Compound) and goal.functor == (":", 2):
                goal = goal.args[1]
            # The file's own predicates are pure, or else are refused where they are defined.
            if not isinstance(goal, Compound) or not (goal.functor in defined or _is_idle(goal)):
                message = "this goal runs when the file is loaded, and may change the program"
                raise CompileError("impure", message, goal.span)

    def _module(self, name: str, exports: Node, is_first: bool) -> None:
        if not is_first:
            raise CompileError("bad-directive", "`module` must start the file", exports.span)
        self.modules.own = name
        self.modules.exports.update(filter(None, map(indicator, _listed(exports))))

    def _library(self, path: Node, imports: list[Node]) -> None:
        names = [part.name for part in operands(path, "/") if isinstance(part, Compound)]
        names = "/".join(names).split("/")
        if "dialect" in names:
            message = "this library gives other meanings to standard predicates and operators"
            raise CompileError("unsupported", message, path.span)
        self.modules.libraries.add(names[-1])
        if names[-1] in ("clpq", "clpr"):
            self.has_fractions = True
            message = f"numbers are read as integers, although {names[-1]} has fractions"
            self.warnings.append(Note(message, path.span))
        for listing in imports:
            match listing:
                case Compound("except", [exceptions]):
                    items, by_name = elements(exceptions) or (), False
                case _:
                    items, by_name = elements(listing) or (), True
            for item in items:
                if isinstance(item, Compound) and item.functor == ("as", 2):
                    message = "an import cannot be renamed: call the predicate by its own name"
                    raise CompileError("unsupported", message, item.span)
                if by_name and (functor := indicator(item)):
                    self.modules.imports[functor] = item.span

    def _table(self, predicates: Node) -> None:
        for item in _listed(predicates, options := list[Node]()):
            if functor := indicator(item):
                self.declared.add(functor)
            elif isinstance(item, Compound):
                self.declared.add(item.functor)
                for mode in item.args:
                    if not isinstance(mode, Variable) and _atom(mode) not in ("index", "+"):
                        message = "a table with this mode keeps only some of the answers"
                        note = Note("write the aggregation as a predicate of its own")
                        raise CompileError("impure", message, mode.span, (note,))
        for option in options:
            if _atom(option) not in _TABLE_OPTIONS:
                message = "a table with this option may not have exactly the answers of its clauses"
                raise CompileError("impure", message, option.span)


def indicator(node: Node) -> Functor | None:
    """The predicate that `p/2` names, or the grammar rule's `p//0`."""
    match node:
        case Compound("/" | "//" as slash, [Compound(name, []), Number(arity)]):
            return Functor(name, arity + 2 * (slash == "//"))
    return None


def _listed(node: Node, options: list[Node] | None = None) -> Iterator[Node]:
    """The items of `a, m:b, [c] as d`. What follows an `as` is added to `options`."""
    pending = [node]
    while pending:
        match node := pending.pop():
            case Compound(name, parts) if name in (",", LIST, NIL):
                pending += parts[::-1]
            case Compound(":", [_, item]):
                pending.append(item)
            case Compound("as", [item, chosen]):
                pending.append(item)
                if options is not None:
                    options += operands(chosen, ",")
            case _:
                yield node


def _atom(node: Node) -> str:
    return node.name if isinstance(node, Compound) and not node.args else ""


def _is_idle(goal: Compound) -> bool:
    functor = goal.functor
    is_test = functor in CONTROL or functor in COMPARISONS or functor == ("false", 0)
    return (is_test and goal.name != LIST) or IMPURE.get(functor) == INPUT_OUTPUT


def _check_meta_arguments(heads: Node) -> None:
    for head in _listed(heads):
        for arg in head.args if isinstance(head, Compound) else ():
            if isinstance(arg, Number) or _atom(arg) in (":", "^", "//"):
                message = "Prolog puts the caller's module before this argument, and chcc does not"
                raise CompileError("unsupported", message, arg.span)


def _check_flag(flag: Node, value: Node) -> None:
    name = _atom(flag)
    if not _IDLE_FLAGS.fullmatch(name) and _DEFAULT_FLAGS.get(name) != _atom(value):
        message = "this flag may change how the program is read or run"
        raise CompileError("unsupported", message, flag.span)

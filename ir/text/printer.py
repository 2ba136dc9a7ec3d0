"""Prints IR as text.

    3. sum(L: list(int), S: int) :- L = cons(X: int, T: list(int)), sum(T, R: int), {S = X + R}.

A variable is typed where it is bound. Braces hold the constraints.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import TypeAlias

from chcc.ir.arrays import CONSTANT
from chcc.ir.diagnostics import Span
from chcc.ir.module import Axiom, Call, Clause, Goal, Module, Predicate, Slice, Statement
from chcc.ir.sorts import Datatype, Sort
from chcc.ir.terms import OPAQUE, App, Lit, Term, Var
from chcc.ir.text import syntax
from chcc.ir.text.syntax import ATOM, NOT, OR, PRECEDENCE

Item: TypeAlias = Datatype | Predicate | Goal | Slice | Axiom | Statement | Clause

_WIDTH = 100
_INDENT = " " * 6


def print_ir(module: Module, header: Sequence[str] = ()) -> str:
    """The text of a well-formed module. The lines of `header` become comments."""
    file = _main_file(module)
    preamble = [f"% {line}".rstrip() for text in header for line in text.splitlines()]
    preamble.append(f"chc {module.format_version}.")
    if file is not None:
        preamble.append(f"file {_quoted(file)}.")
    paragraphs = [preamble, *([print_item(item, file) for item in p] for p in _paragraphs(module))]
    return "\n".join("".join(f"{line}\n" for line in lines) for lines in paragraphs if lines)


def items(module: Module) -> list[Item]:
    """All that a module declares and states, in the order of its text."""
    return [item for paragraph in _paragraphs(module) for item in paragraph]


def _paragraphs(module: Module) -> Iterator[Sequence[Item]]:
    yield module.datatypes
    yield module.predicates
    yield [*module.goals, *module.slices]
    yield module.axioms
    yield module.statements
    for _, clauses in groupby(module.clauses, lambda c: c.head.predicate if c.head else None):
        yield list(clauses)


def _main_file(module: Module) -> str | None:
    spans = (item.span for item in module.goals + module.clauses + module.predicates)
    return next((span.file for span in spans if span), None)


def print_item(item: Item, file: str | None = None) -> str:
    """A span in `file` is shown by its line and column alone."""
    match item:
        case Datatype():
            return _datatype(item)
        case Predicate():
            return _predicate(item) + _place(item.span, file)
        case Goal(name, span, needs):
            return (
                f"goal {_name(name)}{' needs ' * bool(needs)}{_names(needs)}.{_place(span, file)}"
            )
        case Slice(catamorphisms, members):
            return f"slice ({_names(catamorphisms)}) for ({_names(members)})."
        case Axiom(name, clause, definitional, witness):
            title = f"{syntax.AXIOM} {_name(name)}{' definitional' * definitional}"
            title += f" witness {_name(witness)}" if witness else ""
            return f"{title}: {print_clause(clause, file)}"
        case Statement():
            return _statement(item, file)
    return print_clause(item, file)


def print_clause(clause: Clause, file: str | None = None) -> str:
    """The text of one clause. A span in `file` is shown by its line and column alone."""
    bound: set[Var] = set()

    def variable(var: Var) -> str:
        if var in bound:
            return _name(var.name)
        bound.add(var)
        return f"{_name(var.name)}: {_sort(var.sort)}"

    def call(atom: Call) -> str:
        origins = "".join(f"^{'<' if o.strict else '='}{o.call}" for o in sorted(atom.origins))
        return _applied(atom.predicate, map(variable, atom.args)) + origins

    head = "" if clause.label is None else f"{clause.label}. "
    if clause.head:
        head += call(clause.head)
    else:
        head += "false" if clause.goal is None else f"false[{_name(clause.goal)}]"
    matches = [
        f"{variable(match.subject)} = {_applied(match.constructor, map(variable, match.fields))}"
        for match in clause.matches
    ]
    calls = [call(atom) for atom in clause.calls]
    constraints = [print_term(constraint) for constraint in clause.constraints]
    if constraints:
        choices = ", ".join([variable(var) for var in clause.variables if var not in bound])
        constraints[0] = (f"exists {choices} {{" if choices else "{") + constraints[0]
        constraints[-1] += "}"
    groups = [group for group in (matches, calls, constraints) if group]
    body = ", ".join(", ".join(group) for group in groups)
    if len(head) + len(body) + len(" :- .") <= _WIDTH or not body:
        text = f"{head} :- {body}." if body else f"{head}."
    else:
        lines = [_INDENT + line for group in groups for line in _filled(group)]
        text = f"{head} :-\n" + ",\n".join(lines) + "."
    statement = "" if clause.statement is None else f"  [{_name(clause.statement)}]"
    return text + statement + _place(clause.span, file)


def print_term(term: Term) -> str:
    return _term(term, OR)


def _term(term: Term, context: int) -> str:
    if isinstance(term, Var):
        return _name(term.name)
    if isinstance(term, Lit):
        return str(term.value).lower()
    text, precedence = _application(term)
    return text if precedence >= context else f"({text})"


def _application(term: App) -> tuple[str, int]:
    op, args = term.op, term.args
    if op == "not":
        if not (isinstance(args[0], App) and args[0].op == "="):
            return f"not {_term(args[0], ATOM)}", NOT
        op, args = "!=", args[0].args
    if op not in PRECEDENCE:
        operands = f"({', '.join([print_term(arg) for arg in args])})" if args else ""
        if op.startswith(OPAQUE):
            return f"smt{_quoted(op.removeprefix(OPAQUE))}{operands} as {_sort(term.sort)}", NOT
        if op == CONSTANT:
            return f"{op}{operands} as {_sort(term.sort)}", NOT
        return op + operands, ATOM
    precedence = PRECEDENCE[op]
    if op in ("<=", "<") and isinstance(args[0], Lit):
        op, args = op.replace("<", ">"), args[::-1]
    tighter = max(precedence + 1, NOT)  # `and` inside `or` is easier to read in parentheses
    parts = [_term(args[0], tighter)]
    for arg in args[1:]:
        # `X - 1` is how the sum of X and -1 reads, so a true subtraction of 1 is `X - (1)`.
        if isinstance(arg, Lit) and op == "+" and arg.value < 0:
            parts.append(f"- {-arg.value}")
        elif isinstance(arg, Lit) and op == "-":
            parts.append(f"- ({arg.value})")
        else:
            parts.append(f"{op} {_term(arg, tighter)}")
    return " ".join(parts), precedence


def _filled(parts: Sequence[str]) -> list[str]:
    lines = [parts[0]]
    for part in parts[1:]:
        if len(_INDENT) + len(lines[-1]) + len(part) + len(", ,") <= _WIDTH:
            lines[-1] += f", {part}"
        else:
            lines.append(part)
    return lines


def _datatype(datatype: Datatype) -> str:
    cases = [
        _applied(name, (f"{_name(field.name)}: {_sort(field.sort)}" for field in fields))
        for name, fields in datatype.constructors
    ]
    return f"type {_sort(datatype.sort)} = {' | '.join(cases)}."


def _predicate(predicate: Predicate) -> str:
    sorts = [_sort(sort) for sort in predicate.sorts]
    if predicate.inputs is None:
        signature = _applied(predicate.name, sorts)
    else:
        moded = (f"{'in' if n in predicate.inputs else 'out'} {s}" for n, s in enumerate(sorts))
        signature = f"{_name(predicate.name)}({', '.join(moded)})"
    flags = "".join(f" {flag}" for flag in syntax.FLAGS if getattr(predicate, flag))
    return f"pred {signature}{flags}."


def _statement(statement: Statement, file: str | None) -> str:
    keyword = "define" if statement.clause.head else "lemma"
    title = f"{keyword} {_name(statement.name)}{' proved' * statement.proved}:"
    return f"{title} {print_clause(statement.clause, file)}"


def _sort(sort: Sort) -> str:
    name = sort.name
    if sort.parts:
        return f"{syntax.ARRAY}{', '.join(map(_sort, sort.parts))}>"
    if sort.kind == "opaque":
        return f"smt{_quoted(name)}"
    bare = 0 < syntax.datatype_name_end(name, 0) == len(name) and name not in syntax.BASIC_SORTS
    return name if bare or sort.kind != "data" else _quoted(name)


def _place(span: Span | None, file: str | None) -> str:
    if span is None:
        return ""
    return f"  @{'' if span.file == file else _quoted(span.file)}{span.line}:{span.column}"


def _applied(name: str, args: Iterable[str]) -> str:
    listed = ", ".join(args)
    return f"{_name(name)}({listed})" if listed else _name(name)


def _names(names: Iterable[str]) -> str:
    return ", ".join(map(_name, names))


def _name(name: str) -> str:
    is_keyword = name in syntax.KEYWORDS or name == syntax.AXIOM
    return name if syntax.NAME.fullmatch(name) and not is_keyword else _quoted(name)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=not text.isprintable())

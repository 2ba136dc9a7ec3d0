"""Chooses what the operators in arguments mean, by trying to type the program each way.

p(K-V)  is a pair,   p(N-1)  a subtraction,   and  eval(A+B, V)  matches a term.
"""

from collections.abc import Iterator
from typing import NamedTuple

from chcc.frontends.prolog.core import Expr, find, is_anonymous
from chcc.frontends.prolog.declarations import Declarations
from chcc.frontends.prolog.desugar import Reading, as_pair
from chcc.frontends.prolog.inference import Typing, infer
from chcc.frontends.prolog.linking import Linked, link
from chcc.frontends.prolog.outline import Outline
from chcc.frontends.prolog.syntax import Compound, subterms
from chcc.ir.diagnostics import CompileError, Note, Span
from chcc.notation.prolog.functors import LIST


class Typed(NamedTuple):
    linked: Linked
    typing: Typing


def read_typed(source: Outline, declarations: Declarations) -> Typed:
    """Type the program under the first reading of its operators that makes sense of it."""
    pair = next(_pairs(source), None)
    readings = [Reading.ARITHMETIC, Reading.SYMBOLIC]
    if pair:
        readings = [Reading.PAIRS, Reading.EQUATED_PAIRS, *readings]
    errors = []
    for reading in readings:
        try:
            typed = _read_as(reading, source, declarations)
        except CompileError as error:
            errors.append(error)
            continue
        if not errors:
            typed = _reconsidered(typed, source, declarations)
        warnings = typed.linked.warnings
        if pair and reading is Reading.ARITHMETIC:
            warnings.append(_not_a_pair(pair.name, pair.span))
        if reading is Reading.SYMBOLIC:
            message = "operators in arguments and in `=` are read as terms, and not evaluated"
            warnings.append(Note(message, errors[-1].span))
        warnings.extend(_evaluated_patterns(source, typed.linked))
        return typed
    raise errors[0]


def _read_as(reading: Reading, source: Outline, declarations: Declarations) -> Typed:
    linked = link(source, declarations.constructors, reading)
    return Typed(linked, infer(linked.rules, linked.goals, declarations, source.signatures))


def _reconsidered(typed: Typed, source: Outline, declarations: Declarations) -> Typed:
    """Where types allow a body's `A-B` to be a pair too, take it for one or else warn.

    Nobody subtracts in `A-_` or in `1-2`.
    """
    pairs = filter(None, (as_pair(node, in_list=False) for node in subterms(*source.bodies)))
    if not any(pair.name == "-" for pair in pairs):
        return typed
    try:
        paired = _read_as(Reading.EQUATED_PAIRS, source, declarations)
    except CompileError:
        return typed
    known = {pair.span for pair in _entries(typed)}
    doubtful = [pair for pair in _entries(paired) if pair.span not in known]
    for pair in doubtful:
        ignores = any(arg.kind == "variable" and is_anonymous(arg.name) for arg in pair.args)
        if ignores or all(arg.kind == "number" for arg in pair.args):
            return paired
    typed.linked.warnings.extend(_not_a_pair("-", pair.span) for pair in doubtful[:1])
    return typed


def _entries(typed: Typed) -> list[Expr]:
    return [expr for expr in typed.typing.types if (expr.kind, expr.name) == ("data", "-")]


def _not_a_pair(operator: str, span: Span) -> Note:
    meaning = "subtraction" if operator == "-" else "a test"
    return Note(f"this `{operator}` is read as {meaning}, not a pair", span)


def _pairs(source: Outline) -> Iterator[Compound]:
    """The terms in heads and in lists that look like `Key-Value`."""
    for node in subterms(*source.heads):
        if pair := as_pair(node, in_list=False):
            yield pair
    for node in subterms(*source.heads, *source.bodies):
        if isinstance(node, Compound) and node.name == LIST:
            yield from filter(None, (as_pair(element, in_list=True) for element in node.args))


def _evaluated_patterns(source: Outline, linked: Linked) -> Iterator[Note]:
    """A program that evaluates with `is` may mean the `A+B` of a head as a term."""
    heads = (rule.head for own in linked.rules.values() for rule in own if rule.head)
    pattern = next((expr for expr in find("operation", *heads) if expr.args), None)
    bodies = subterms(*(rule.body for own in source.rules.values() for rule in own))
    if pattern and any(isinstance(node, Compound) and node.name == "is" for node in bodies):
        yield Note("this argument is evaluated, and not matched as a term", pattern.span)

"""The frontend's stages in order: read, outline, desugar and link, infer, flatten."""

from collections.abc import Iterator
from typing import NamedTuple

from chcc.frontends.program import Program
from chcc.frontends.prolog.blocks import Flattener
from chcc.frontends.prolog.core import CoreClause, Expr, find, is_anonymous
from chcc.frontends.prolog.declarations import Declarations
from chcc.frontends.prolog.desugar import Reading, as_pair
from chcc.frontends.prolog.eldarica import read_either
from chcc.frontends.prolog.inference import Typing, infer
from chcc.frontends.prolog.instances import Binding, Predicates, Sorts
from chcc.frontends.prolog.linking import Linked, link
from chcc.frontends.prolog.outline import Outline, outline
from chcc.frontends.prolog.presenter import PrologPresenter
from chcc.frontends.prolog.syntax import LIST, Compound, subterms
from chcc.frontends.prolog.types import BOOLEAN, INTEGER, resolve
from chcc.frontends.prolog.writer import Spelling
from chcc.ir.diagnostics import CompileError, Note, Span
from chcc.ir.module import Clause, Goal, Module


class _Typed(NamedTuple):
    linked: Linked
    typing: Typing


def lower(text: str, file: str) -> Program:
    """Lower a Prolog program, or raise `CompileError`."""
    start = Span(file, 1, 1)
    try:
        sentences, warnings = read_either(text, file)
        source = outline(sentences)
        source.warnings += warnings
        declarations = Declarations(source.types)
        typed = _typed(source, declarations)
        if not source.claims:
            hint = Note("state one as `false :- Body.`, or as `:- spec Call ==> Pre => Post.`")
            message = "there is no goal, so there is nothing to prove"
            raise CompileError("no-goal", message, start, (*source.warnings, hint))
        return _flatten(source, declarations, typed, start)
    except RecursionError:
        message = "a term is nested too deeply for Python's recursion limit"
        raise CompileError("too-deep", message, start) from None


def _typed(source: Outline, declarations: Declarations) -> _Typed:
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


def _read_as(reading: Reading, source: Outline, declarations: Declarations) -> _Typed:
    linked = link(source, declarations.constructors, reading)
    return _Typed(linked, infer(linked.rules, linked.goals, declarations, source.signatures))


def _reconsidered(typed: _Typed, source: Outline, declarations: Declarations) -> _Typed:
    """Where types allow a body's `A-B` to be a pair too, take it for one or else warn.

    Nobody subtracts in `A-_` or in `1-2`.
    """
    bodies = [rule.body for own in source.rules.values() for rule in own]
    bodies += [claim.body for claim in source.claims]
    pairs = filter(None, (as_pair(node, in_list=False) for node in subterms(*bodies)))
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


def _entries(typed: _Typed) -> list[Expr]:
    return [expr for expr in typed.typing.types if (expr.kind, expr.name) == ("data", "-")]


def _not_a_pair(operator: str, span: Span) -> Note:
    meaning = "subtraction" if operator == "-" else "a test"
    return Note(f"this `{operator}` is read as {meaning}, not a pair", span)


def _pairs(source: Outline) -> Iterator[Compound]:
    """The terms in heads and in lists that look like `Key-Value`."""
    rules = [rule for own in source.rules.values() for rule in own]
    for node in subterms(*(rule.head for rule in rules)):
        if pair := as_pair(node, in_list=False):
            yield pair
    bodies = (clause.body for own in (rules, source.claims) for clause in own)
    for node in subterms(*(rule.head for rule in rules), *bodies):
        if isinstance(node, Compound) and node.name == LIST:
            yield from filter(None, (as_pair(element, in_list=True) for element in node.args))


def _evaluated_patterns(source: Outline, linked: Linked) -> Iterator[Note]:
    """A program that evaluates with `is` may mean the `A+B` of a head as a term."""
    heads = (rule.head for own in linked.rules.values() for rule in own if rule.head)
    pattern = next((expr for expr in find("operation", *heads) if expr.args), None)
    bodies = subterms(*(rule.body for own in source.rules.values() for rule in own))
    if pattern and any(isinstance(node, Compound) and node.name == "is" for node in bodies):
        yield Note("this argument is evaluated, and not matched as a term", pattern.span)


def _flatten(source: Outline, declarations: Declarations, typed: _Typed, start: Span) -> Program:
    (rules, goals, warnings), typing = typed
    sorts = Sorts(declarations, typing, _compares_data(typed))
    predicates = Predicates(rules, source.modes)
    lowered: dict[str, list[Clause]] = {}

    def flattener(clause: CoreClause, binding: Binding) -> Flattener:
        return Flattener(clause, typing.types, binding, sorts, predicates)

    def lower_pending() -> None:
        while predicates.pending:
            functor, predicate = predicates.pending.pop()
            binding: Binding = {}
            for type_, sort in zip(typing.signatures[functor], predicate.sorts):
                sorts.bind(type_, sort, binding)
            blocks = (flattener(rule, binding).rules(predicate) for rule in rules[functor])
            lowered[predicate.name] = [clause for group in blocks for clause in group]

    claims = [(goal, clause) for goal in goals for clause in flattener(goal, {}).goals()]
    lower_pending()
    for functor, signature in reversed(typing.signatures.items()):  # callers first
        if functor not in predicates.instances:
            span = rules[functor][0].span
            predicates.instance(functor, [sorts.of(type_, {}, span) for type_ in signature])
            lower_pending()

    instances = [(f, p) for f in rules for p in predicates.instances[f].values()]
    clauses = [clause for _, predicate in instances for clause in lowered[predicate.name]]
    named: dict[str, Goal] = {}
    for claim in source.claims:
        named.setdefault(claim.name, Goal(claim.name, claim.span))
    module = Module(
        datatypes=sorts.datatypes(start),
        predicates=tuple(predicate for _, predicate in instances),
        clauses=(*clauses, *(clause for _, clause in claims)),
        goals=tuple(named.values()),
    )
    spelling = Spelling({p.name: functor.name for functor, p in instances}, sorts.spellings())
    shown = {len(clauses) + n: _written_variables(goal) for n, (goal, _) in enumerate(claims)}
    presenter = PrologPresenter(module, spelling, shown)
    return Program(module, presenter, warnings=(*source.warnings, *warnings))


def _compares_data(typed: _Typed) -> bool:
    """Whether an equation that may be between constructor terms can be asked to fail."""
    (rules, goals, _), typing = typed
    asserted = [clause.body for own in (*rules.values(), goals) for clause in own]
    for expr in asserted:  # grows through `,` and `;`, which alone insist on their operands
        asserted += expr.args if expr.kind == "operation" and expr.name in ("and", "or") else ()
    return any(
        resolve(typing.types[expr.args[0]]) not in (INTEGER, BOOLEAN)
        for expr in typing.types.keys() - asserted
        if (expr.kind, expr.name) == ("operation", "=")
    )


def _written_variables(goal: CoreClause) -> tuple[str, ...]:
    occurrences = sorted(find("variable", goal.body), key=lambda variable: variable.span)
    return tuple({v.name: None for v in occurrences if not is_anonymous(v.name)})

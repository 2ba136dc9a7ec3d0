"""The frontend's stages in order: read, outline, desugar and link, infer, flatten."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from chcc.frontends.program import Program
from chcc.frontends.prolog.core import CoreClause, find, is_anonymous
from chcc.frontends.prolog.declarations import Declarations
from chcc.frontends.prolog.eldarica import read_either
from chcc.frontends.prolog.flatten import Flattener
from chcc.frontends.prolog.groundness import check_groundness
from chcc.frontends.prolog.instances import Binding, Predicates, Sorts
from chcc.frontends.prolog.outline import Outline, outline
from chcc.frontends.prolog.presenter import PrologPresenter
from chcc.frontends.prolog.readings import Typed, read_typed
from chcc.frontends.prolog.types import BOOLEAN, INTEGER, resolve
from chcc.ir.diagnostics import CompileError, Note, Span
from chcc.ir.module import Clause, Goal, Module
from chcc.notation.prolog.spelling import Spelling

_SHARED_PARTS = 10_000


def lower(text: str, file: str) -> Program:
    """Lower a Prolog program, or raise `CompileError`."""
    start = Span(file, 1, 1)
    try:
        source = _outline(text, file)
        declarations = Declarations(source.types)
        typed = read_typed(source, declarations)
        if not source.claims:
            hint = Note("state one as `false :- Body.`, or as `:- spec Call ==> Pre => Post.`")
            message = "there is no goal, so there is nothing to prove"
            raise CompileError("no-goal", message, start, (*source.warnings, hint))
        check_groundness(typed.linked)
        source.rules.clear()  # in a large file, the syntax takes as much room as the IR will
        return _flatten(source, declarations, typed, start)
    except RecursionError:
        message = "a term is nested too deeply for Python's recursion limit"
        raise CompileError("too-deep", message, start) from None


def _outline(text: str, file: str) -> Outline:
    sentences, warnings = read_either(text, file)
    source = outline(sentences)
    source.warnings += warnings
    return source


def _flatten(source: Outline, declarations: Declarations, typed: Typed, start: Span) -> Program:
    (rules, goals, warnings, _), typing = typed
    sorts = Sorts(declarations, typing, _compares_data(typed))
    predicates = Predicates(rules, source.modes)
    lowered: dict[str, list[Clause]] = {}
    share = _sharing()

    def flattener(clause: CoreClause, binding: Binding) -> Flattener:
        return Flattener(clause, typing.types, binding, sorts, predicates)

    def lower_pending() -> None:
        while predicates.pending:
            functor, predicate = predicates.pending.pop()
            binding: Binding = {}
            for type_, sort in zip(typing.signatures[functor], predicate.sorts):
                sorts.bind(type_, sort, binding)
            blocks = (flattener(rule, binding).rules(predicate) for rule in rules[functor])
            lowered[predicate.name] = [share(clause) for group in blocks for clause in group]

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
    own = [(str(f), p) for f, p in instances if p.span and p.span.file == start.file]
    return Program(
        module,
        presenter,
        warnings=(*source.warnings, *warnings),
        functions=tuple((name, p.name) for name, p in own if p.inputs is not None),
        relations=tuple((name, p.name) for name, p in own if p.inputs is None),
        searches=True,
    )


def _sharing() -> Callable[[Clause], Clause]:
    """Rebuilds rules from the parts that they have in common with recent ones, as facts do."""
    seen: Callable[[Any], Any] = lru_cache(_SHARED_PARTS)(lambda part: part)

    def share(rule: Clause) -> Clause:
        matches, constraints = tuple(map(seen, rule.matches)), tuple(map(seen, rule.constraints))
        return replace(rule, head=seen(rule.head), matches=matches, constraints=constraints)

    return share


def _compares_data(typed: Typed) -> bool:
    """Whether an equation that may be between constructor terms can be asked to fail."""
    (rules, goals, *_), typing = typed
    asserted = [clause.body for own in (*rules.values(), goals) for clause in own]
    for expr in asserted:  # grows through `,` and `;`, which alone insist on their operands
        asserted += expr.args if expr.kind == "operation" and expr.name in ("and", "or") else ()
    equations = {expr for expr in typing.types if (expr.kind, expr.name) == ("operation", "=")}
    sides = (equation.args[0] for equation in equations.difference(asserted))
    return any(resolve(typing.types[side]) not in (INTEGER, BOOLEAN) for side in sides)


def _written_variables(goal: CoreClause) -> tuple[str, ...]:
    occurrences = sorted(find("variable", goal.body), key=lambda variable: variable.span)
    return tuple({v.name: None for v in occurrences if not is_anonymous(v.name)})

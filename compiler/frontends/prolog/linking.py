"""Finds clauses for every call: the user's own, or else the library's."""

import os
from typing import NamedTuple

from chcc.frontends.prolog.core import CoreClause, Expr, find
from chcc.frontends.prolog.desugar import Desugarer, Reading
from chcc.frontends.prolog.outline import Outline, Rule, outline
from chcc.frontends.prolog.reader import read
from chcc.ir.diagnostics import CompileError, Note
from chcc.notation.prolog.functors import Functor


class Linked(NamedTuple):
    rules: dict[Functor, list[CoreClause]]
    goals: list[CoreClause]
    warnings: list[Note]
    supplied: set[Functor]  # those that have the library's clauses


def link(source: Outline, constructors: frozenset[Functor], reading: Reading) -> Linked:
    desugarer = Desugarer(source, constructors, reading)
    rules = {functor: list(map(desugarer.rule, own)) for functor, own in source.rules.items()}
    linked = Linked(rules, list(map(desugarer.claim, source.claims)), [], set())
    clauses = [clause for own in rules.values() for clause in own] + linked.goals
    library: dict[Functor, list[Rule]] = {}
    for clause in clauses:  # grows as library clauses join
        for call in find("call", clause.body):
            if call.functor in rules:
                continue
            library = library or _library()
            # A predicate that the user declared is the user's to define.
            declared = source.signatures, source.directives.declared
            if call.functor not in library or any(call.functor in each for each in declared):
                raise _undefined(call, source)
            linked.supplied.add(call.functor)
            supplied = (rule._replace(span=clause.span) for rule in library[call.functor])
            rules[call.functor] = list(map(desugarer.rule, supplied))
            clauses += rules[call.functor]
            if call.span.file == clause.span.file:
                message = f"`{call.functor}` has no clauses here, so the library's are used"
                linked.warnings.append(Note(message, call.span))
    return linked


def _library() -> dict[Functor, list[Rule]]:
    with open(os.path.join(os.path.dirname(__file__), "library.pl"), encoding="utf-8") as stream:
        return outline(read(stream.read(), "<library>")).rules


def _undefined(call: Expr, source: Outline) -> CompileError:
    from difflib import get_close_matches

    close = get_close_matches(call.name, [functor.name for functor in source.rules], n=1)
    notes = tuple(
        Note(f"did you mean `{functor}`?", rules[0].span)
        for functor, rules in source.rules.items()
        if functor.name in close
    )
    return CompileError("undefined", f"`{call.functor}` has no clauses", call.span, notes)

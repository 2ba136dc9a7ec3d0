"""Assembles a script's clauses into a program."""

from chcc.frontends.program import Program
from chcc.frontends.smtlib.declaration_order import order_datatypes
from chcc.frontends.smtlib.goals import Goals
from chcc.frontends.smtlib.presenter import Provenance, SmtlibPresenter
from chcc.frontends.smtlib.reader import Form, read
from chcc.frontends.smtlib.script import Assertion, Script
from chcc.ir.datatypes import needed_by
from chcc.ir.diagnostics import CompileError, Note, Span
from chcc.ir.module import Clause, Module

_FIXEDPOINT_COMMANDS = (["declare-rel"], ["declare-var"], ["rule"], ["query"])


def lower(text: str, file: str) -> Program:
    """Lower an SMT-LIB script: as Horn clauses if it is such, or else as a conjecture."""
    commands = read(text, file)
    if not commands:
        raise CompileError("empty", "the input has no SMT-LIB commands", Span(file, 1, 1))
    try:
        return _lower_horn(commands)
    except CompileError as error:
        if error.code == "limit" or any(map(_is_for_horn_solvers, commands)):
            raise
    from chcc.frontends.smtlib.conjectures.lowering import lower_conjectures

    return lower_conjectures(commands)


def _is_for_horn_solvers(command: Form | str) -> bool:
    return command[:2] == ["set-logic", "HORN"] or command[:1] in _FIXEDPOINT_COMMANDS


def _lower_horn(commands: Form) -> Program:
    script = Script()
    script.warnings += order_datatypes(commands)
    predicates, assertions = script.run(commands)
    goals = Goals(assertions)
    clauses = _clauses(assertions, goals)
    warnings = script.warnings
    for goal in goals.unproved:
        message = "cannot show that this recursion ends, so the clauses can only be refuted"
        warnings.append(Note(message, goal.span))
        clauses[Clause(None, goal=goal.name, span=goal.span)] = Provenance(genuine=False)
    if not goals.all:
        warnings.append(Note("no clause has the head `false`, so there is nothing to prove"))

    predicates = [predicate for predicate in predicates if predicate.name not in goals.failures]
    signature = script.signature
    sorts = [sort for predicate in predicates for sort in predicate.sorts]
    sorts += [variable.sort for clause in clauses for variable in clause.variables]
    sorts += [v.sort for origin in clauses.values() for v in origin.variables()]
    used = needed_by(sorts, signature.datatypes)
    datatypes = tuple(datatype for sort, datatype in signature.datatypes.items() if sort in used)
    module = Module(datatypes, tuple(predicates), tuple(clauses), tuple(goals.all))
    spellings = {datatype.sort: signature.show(datatype.sort) for datatype in datatypes}
    return Program(
        module,
        SmtlibPresenter(module, tuple(clauses.values()), spellings),
        exact=all(origin.genuine and not origin.choices for origin in clauses.values()),
        warnings=tuple(warnings),
        functions=tuple(
            (p.name, p.name) for p in predicates if p.inputs is not None and not p.unknown
        ),
    )


def _clauses(assertions: list[Assertion], goals: Goals) -> dict[Clause, Provenance]:
    clauses: dict[Clause, Provenance] = {}
    for number, assertion in enumerate(assertions):
        for block in assertion.blocks:
            if goals.is_renaming(block):
                continue
            head = block.head.predicate if block.head else None
            if head in goals.failures:
                block.head = None
            goal = None if block.head else goals.name[number, head]
            provenance = Provenance(tuple(block.names), tuple(block.unspecified))
            clauses.setdefault(block.clause(goal, assertion.span), provenance)
    return clauses

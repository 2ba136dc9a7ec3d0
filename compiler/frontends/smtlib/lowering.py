"""Assembles a script's clauses into a program, and names its goals."""

from collections import Counter
from collections.abc import Iterable

from chcc.frontends.program import Program
from chcc.frontends.smtlib.presenter import Provenance, SmtlibPresenter
from chcc.frontends.smtlib.reader import read
from chcc.frontends.smtlib.script import Assertion, Script
from chcc.frontends.smtlib.unify import Block
from chcc.ir.callgraph import reachable
from chcc.ir.diagnostics import CompileError, Note, Span
from chcc.ir.module import Clause, Goal, Module
from chcc.ir.names import NameSupply


def lower(text: str, file: str) -> Program:
    """Lower an SMT-LIB script of Horn clauses. Raises `CompileError` if it is not one."""
    commands = read(text, file)
    if not commands:
        raise CompileError("empty", "the input has no SMT-LIB commands", Span(file, 1, 1))
    script = Script()
    predicates, assertions = script.run(commands)
    failures = _failure_predicates(assertions)
    goals = _Goals(assertions, failures)
    clauses: dict[Clause, Provenance] = {}
    for number, assertion in enumerate(assertions):
        for block in assertion.blocks:
            if _passes_on(block) in failures:
                continue
            failure = block.head.predicate if block.head else None
            if failure in failures:
                block.head = None
            clause = block.clause(
                None if block.head else goals.name[number, failure], assertion.span
            )
            provenance = Provenance(tuple(block.names), tuple(block.unspecified))
            clauses.setdefault(clause, provenance)
    warnings = script.warnings
    for goal in goals.unproved:
        message = "cannot show that this recursion ends, so the clauses can only be refuted"
        warnings.append(Note(message, goal.span))
        clauses[Clause(None, goal=goal.name, span=goal.span)] = Provenance(genuine=False)
    if not goals.all:
        warnings.append(Note("no clause has the head `false`, so there is nothing to prove"))

    predicates = [predicate for predicate in predicates if predicate.name not in failures]
    signature = script.signature
    fields = {
        sort: [field.sort for constructor in datatype.constructors for field in constructor.fields]
        for sort, datatype in signature.datatypes.items()
    }
    sorts = [sort for predicate in predicates for sort in predicate.sorts]
    sorts += [variable.sort for clause in clauses for variable in clause.variables]
    sorts += [v.sort for origin in clauses.values() for v in origin.variables()]
    used = reachable(fields, sorts)
    datatypes = tuple(datatype for sort, datatype in signature.datatypes.items() if sort in used)
    module = Module(datatypes, tuple(predicates), tuple(clauses), tuple(goals.all))
    spellings = {datatype.sort: signature.show(datatype.sort) for datatype in datatypes}
    return Program(
        module,
        SmtlibPresenter(module, tuple(clauses.values()), spellings),
        exact=all(origin.genuine and not origin.choices for origin in clauses.values()),
        warnings=tuple(warnings),
    )


def _passes_on(block: Block) -> str | None:
    """`p`, if the block's whole body is the nullary atom `p`."""
    body = block.body
    if len(body.calls) == 1 and not (body.calls[0].args or body.constraints or block.unspecified):
        return body.calls[0].predicate
    return None


def _failure_predicates(assertions: Iterable[Assertion]) -> dict[str, None]:
    """The nullary predicates that are just other names for `false`, like `ff` in `false :- ff`."""
    feeds: dict[str, set[str | None]] = {}
    used_otherwise: set[str] = set()
    for assertion in assertions:
        for block in assertion.blocks:
            if name := _passes_on(block):
                feeds.setdefault(name, set()).add(block.head.predicate if block.head else None)
            else:
                used_otherwise.update(call.predicate for call in block.body.calls)
    found: dict[str, None] = {}
    fed_by: dict[str | None, list[str]] = {}
    for name, heads in feeds.items():
        for head in heads:
            fed_by.setdefault(head, []).append(name)
    pending: list[str | None] = [None]
    while pending:
        head = pending.pop()
        for name in fed_by.get(head, ()):
            feeds[name].discard(head)
            if not feeds[name] and name not in used_otherwise:
                found[name] = None
                pending.append(name)
    return found


class _Goals:
    """One goal for each assertion and each name of `false` that heads a clause of it.

    It takes the assertion's label. Otherwise it is `goal` or `ff`, numbered if there are several.
    """

    def __init__(self, assertions: list[Assertion], failures: dict[str, None]) -> None:
        stems: dict[tuple[int, str | None], str] = {}
        for number, assertion in enumerate(assertions):
            for block in assertion.blocks:
                head = block.head.predicate if block.head else None
                if (head is None or head in failures) and _passes_on(block) not in failures:
                    stems[number, head] = assertion.label or head or "goal"
            if assertion.claims and all(block.head for block in assertion.blocks):
                stems[number, None] = assertion.label or "goal"
        if not stems and failures:  # no clause leads to them, which is still worth reporting
            number = next(n for n, assertion in enumerate(assertions) if assertion.claims)
            stems[number, None] = next(iter(failures))
        names = NameSupply()
        total, seen = Counter(stems.values()), Counter[str]()
        self.name: dict[tuple[int, str | None], str] = {}
        for key, stem in stems.items():
            seen[stem] += 1
            self.name[key] = names.fresh(f"{stem}.{seen[stem]}" if total[stem] > 1 else stem)
        # A function that does not terminate has a partial graph, which makes clauses vacuous.
        # A goal that can be neither proved nor refuted keeps the others from being proved.
        self.unproved = [
            Goal(names.fresh(f"{assertion.label}.terminates"), assertion.span)
            for assertion in assertions
            if assertion.unproved
        ]
        needs = tuple(goal.name for goal in self.unproved)
        self.all = [Goal(name, assertions[n].span, needs) for (n, _), name in self.name.items()]
        self.all += self.unproved

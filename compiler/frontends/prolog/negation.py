"""Finds the variables that only a negated test could bind.

In `L \\= [H|_]`, or in `(L = [H|_] -> ... ; ...)`, the test fails only if it fails for every
`H`. That is so unless the rest of the clause gives `H` a value.
"""

from collections import Counter

from chcc.frontends.prolog.core import CoreClause, Expr, find
from chcc.ir.diagnostics import CompileError

_NEGATIONS = ("unless", "->")


def local_variables(clause: CoreClause) -> dict[Expr, frozenset[str]]:
    """The local variables of each test under `unless` or before `->`."""
    found: dict[Expr, frozenset[str]] = {}
    pending = [(clause.body, _bindable(clause.head) if clause.head else frozenset())]
    if clause.head:
        pending.append((clause.head, frozenset(v.name for v in find("variable", clause.head))))
    while pending:
        expr, outside = pending.pop()
        match expr.kind, expr.name, expr.args:
            case "operation", "unless" | "->", [test, *branches]:
                names = frozenset(variable.name for variable in find("variable", test))
                found[test] = names - outside
                if branches:
                    _refuse_escape(test, outside, clause)
                pending += zip((test, *branches), (outside, outside | names, outside))
            case "operation", "or", parts:
                pending += ((part, outside) for part in parts)
            case _, _, parts if negating := [part for part in parts if _negates(part)]:
                binders = Counter(name for part in parts for name in _bindable(part))
                for part in negating:
                    pending.append((part, outside.union(binders - Counter(_bindable(part)))))
    return found


def _refuse_escape(test: Expr, outside: frozenset[str], clause: CoreClause) -> None:
    """In `(L = [H|_] -> true ; H = 0), p(H)` Prolog commits to the `H` that the test binds.

    Logic would also take the second branch, with another `H`.
    """
    equations = [part for part in find("operation", test) if part.name in ("=", "=:=")]
    for variable in find("variable", *equations):
        uses = (use for use in find("variable", *clause.parts) if use.name == variable.name)
        if variable.name in outside and next(uses) is variable:
            message = f"this test binds `{variable.name}`, which is used after the conditional"
            raise CompileError("not-horn", f"{message}: bind it in the branches", variable.span)


def _negates(expr: Expr) -> bool:
    return any(part.name in _NEGATIONS for part in find("operation", expr))


def _bindable(expr: Expr) -> frozenset[str]:
    names, pending = set(), [expr]
    while pending:
        expr = pending.pop()
        if expr.kind == "variable":
            names.add(expr.name)
        elif (expr.kind, expr.name) != ("operation", "unless"):
            pending += expr.args
    return frozenset(names)

"""Walks over the typed core: what an expression binds, calls and uses, and rewriting it."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from chcc.frontends.scala.core import (
    Assign,
    Assume,
    Call,
    Case,
    Cast,
    Chain,
    Check,
    Closure,
    Const,
    Declare,
    DeclareClass,
    Expr,
    Forall,
    Function,
    If,
    Lambda,
    Let,
    Local,
    Match,
    New,
    Pattern,
    Prim,
    Select,
    Table,
    While,
    children,
    descendants,
)


def subpatterns(pattern: Pattern) -> Iterator[Pattern]:
    yield pattern
    for part in pattern.fields + pattern.options:
        yield from subpatterns(part)


def binders(expr: Expr) -> Sequence[Local]:
    """The variables that this node binds."""
    match expr:
        case Let(Local() as local) | Table(local):
            return (local,)
        case Forall(locals_) | Lambda(locals_) | Closure(locals_):
            return locals_
        case Match(_, cases):
            return [p.local for case in cases for p in subpatterns(case.pattern) if p.local]
    return ()


def callees(expr: Expr) -> list[Function]:
    return list({part.function: None for part in descendants(expr) if isinstance(part, Call)})


def entered(expr: Expr) -> Function | None:
    """The nested function whose obligations arise at this node, and assume the path to it.

    A `def` answers for any call where it is defined, and a `lazy val` only where it is forced.
    """
    if isinstance(expr, Call | Declare) and expr.function.is_lazy_val == isinstance(expr, Call):
        return expr.function
    return None


def declared(expr: Expr) -> Sequence[Function]:
    """The functions that this node defines."""
    if isinstance(expr, DeclareClass):
        return expr.methods
    return (expr.function,) if isinstance(expr, Declare) else ()


def with_nested(function: Function) -> list[Function]:
    """A function, and all that are defined inside it."""
    nested = dict.fromkeys(each for node in function.nodes for each in declared(node))
    return list(dict.fromkeys([function, *(f for inner in nested for f in with_nested(inner))]))


def mentioned(function: Function) -> list[Function]:
    """The functions that one calls or defines."""
    found: list[Function] = []
    for node in function.code:
        if isinstance(node, (Call, Declare, DeclareClass)):
            found += (node.function,) if isinstance(node, Call) else declared(node)
    return list(dict.fromkeys(found))


def reachable(roots: Iterable[Function]) -> list[Function]:
    found = list(dict.fromkeys(roots))
    seen = set(found)
    for function in found:
        new = [each for each in mentioned(function) if each not in seen]
        seen.update(new)
        found += new
    return found


def free_locals(expr: Expr) -> list[Local]:
    nodes = list(descendants(expr))
    bound = {local for node in nodes for local in binders(node)}
    used = (node.local if isinstance(node, Assign) else node for node in nodes)
    return list({each: None for each in used if isinstance(each, Local) and each not in bound})


def has_effects(expr: Expr) -> bool:
    """Whether evaluating it may change a variable, or leave the function."""
    return any(
        isinstance(node, Assign)
        or (isinstance(node, Prim) and node.op == "return")
        or (isinstance(node, Call) and "sees-vars" in node.function.marks)
        for node in descendants(expr)
    )


def transform(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """Apply `change` to every node, innermost first."""

    def visit(node: Expr) -> Expr:
        return change(rebuild(node, visit))

    return visit(expr)


def rebuild(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """Apply `change` to each subexpression one level down."""
    match expr:
        case Local() | Const():
            return expr
        case Call(function, args, type_, place, type_args):
            return Call(function, tuple([change(arg) for arg in args]), type_, place, type_args)
        case Let(local, value, body, type_):
            return Let(local, change(value), change(body), type_)
        case If(condition, then, otherwise, type_):
            return If(change(condition), change(then), change(otherwise), type_)
        case Prim() | New() | Chain() | Declare():
            return expr._replace(args=tuple([change(arg) for arg in expr.args]))
        case Select():
            return expr._replace(subject=change(expr.subject))
        case Cast() | Assign():
            return expr._replace(value=change(expr.value))
        case Check() | Assume():
            return expr._replace(condition=change(expr.condition))
        case Lambda() | Closure():
            return expr._replace(body=change(expr.body))
        case While():
            condition, body, invariant, weak, measure = map(change, children(expr))
            return While(
                condition, body, invariant, weak, measure, expr.place, expr.claim, expr.opaque
            )
        case Match(subject, cases, type_, place, binds_types):
            subject = change(subject)
            cases = tuple([Case(c.pattern, change(c.guard), change(c.body)) for c in cases])
            return Match(subject, cases, type_, place, binds_types)
        case Forall(_, body, exact):
            return expr._replace(body=change(body), exact=None if exact is None else change(exact))
        case Table(local, body, exact, type_):
            return Table(local, change(body), change(exact), type_)
    return expr

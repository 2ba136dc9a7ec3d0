"""Gives each open class one more subclass, which stands for all that chcc has not seen.

    trait Order { def less(a: Int, b: Int): Boolean }
        ==>   the same, and   case class SomeOrder(id: BigInt) extends Order

A class that is not sealed is open, unless the program uses it as data: it has subclasses that pass
its type parameters on, no laws, and either no abstract method or a pattern for one of its cases.
"""

from collections.abc import Iterator

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import Function
from chcc.frontends.scala.places import unsupported
from chcc.frontends.scala.types import BIGINT, Class, Known, class_of
from chcc.frontends.scala.unit import Members, Unit
from chcc.ir.diagnostics import Note


def openness(unit: Unit) -> None:
    functions = unit.functions
    tests = [test for function in functions for test in _class_tests(function)]
    matched = {each for cls, subject, _ in tests if cls is not subject for each in cls.lineage}
    for cls in [each for each in unit.members if each.kind == "abstract" and not each.library]:
        if _is_open(unit, cls, cls in matched):
            cls.marks.add("open")
    for cls, subject, function in tests:
        # An unseen class may extend any two open ones.
        if "open" in cls.marks and subject and cls not in subject.lineage:
            raise unsupported(f"a test for `{cls.name}`, which is not sealed,", function.place)
    for cls, members in list(unit.members.items()):
        if "open" in cls.marks:
            unit.members[_add_unknown_subclass(cls)] = Members()
        elif cls.kind == "abstract" and "sealed" not in cls.marks and members.place:
            message = f"`{cls.name}` is not sealed: only the subclasses in this file are considered"
            unit.warnings.append(Note(message, members.place.span))


def _class_tests(function: Function) -> Iterator[tuple[Class, Class | None, Function]]:
    """Each class that a pattern tests for, with that of the value if it is the whole subject."""
    for node in function.code:
        for case in node.cases if isinstance(node, core.Match) else ():
            for pattern in traversal.subpatterns(case.pattern):
                if pattern.cls and isinstance(node, core.Match):
                    subject = (
                        class_of(node.subject.type) if pattern is case.pattern else pattern.cls.root
                    )
                    yield pattern.cls, subject, function


def _is_open(unit: Unit, cls: Class, matched: bool) -> bool:
    if "open" in cls.marks or not cls.cases or any(_fixes_arguments(c, cls) for c in cls.children):
        return True
    if "sealed" in cls.marks or "local" in cls.marks:
        return False
    if any(unit.members[each].laws for each in cls.lineage if each in unit.members):
        return True
    methods = [f for f in unit.implementations if class_of(f.parameters[0].type) in cls.lineage]
    return not matched and any(map(is_abstract, methods))


def is_abstract(function: Function) -> bool:
    return isinstance(function.body, core.Prim) and function.body.op == "unknown"


def _fixes_arguments(child: Class, parent: Class) -> bool:
    """Then no one instance of the parent has all its cases, so generic code must expect any."""
    (args,) = (each.args for each in child.parents if each.cls is parent)
    variables = {arg for arg in args if isinstance(arg, Known) and arg.cls in child.parameters}
    has_others = len(variables) < len(child.parameters) and "local" not in child.marks
    return len(variables) < len(args) or has_others


def _add_unknown_subclass(cls: Class) -> Class:
    unknown = Class(f"Some{cls.name}", "case")
    unknown.parameters, unknown.parents = cls.parameters, [cls.type]
    unknown.fields, unknown.marks = {"id": BIGINT}, {"unknown"}
    cls.children.append(unknown)
    return unknown

"""Writes the typed core as text that looks like Scala. It is for people: nothing reads it back."""

from collections.abc import Iterable, Iterator
from textwrap import indent

from chcc.frontends.scala import core
from chcc.frontends.scala.core import Expr, Function, Local, Pattern
from chcc.frontends.scala.types import UNIT, Class, Known, contained_classes, show
from chcc.frontends.scala.unit import Unit
from chcc.ir.names import NameSupply

_WIDTH = 60  # of an expression that stays on one line


def print_unit(unit: Unit) -> str:
    """The user's classes and functions, and those that the phases have added."""
    owners = {each.precondition: each for each in unit.functions if each.precondition}
    functions = [each for each in unit.functions if not each.library and each not in owners]
    types = (local.type for each in functions for local in each.parameters)
    classes = {cls: None for type_ in types for cls in contained_classes(type_)}
    supply = NameSupply()
    names = {each: supply.fresh(_name(each)) for each in functions}
    names |= {each: f"{names.get(f) or _name(f)}.require" for each, f in owners.items()}
    lines = [_class(cls) for cls in classes if not cls.library and _is_declared(cls)]
    blocks = ["\n".join(lines)] * bool(lines) + [_Printer(names).function(f) for f in functions]
    return "\n\n".join(blocks) + "\n"


def _is_declared(cls: Class) -> bool:
    return cls.kind not in ("basic", "parameter")


def _name(function: Function) -> str:
    qualified = "method" in function.marks and function.owner and "." not in function.name
    return f"{function.owner}.{function.name}" if qualified else function.name


def _class(cls: Class) -> str:
    keyword = {"abstract": "trait", "case": "case class", "plain": "class"}.get(cls.kind, cls.kind)
    fields = ", ".join(f"{name}: {show(type_)}" for name, type_ in cls.fields.items())
    parents = " extends " + ", ".join(map(show, cls.parents)) if cls.parents else ""
    return f"{keyword} {show(Known(cls, cls.type.args))}{f'({fields})' if fields else ''}{parents}"


def _braced(lines: Iterable[str]) -> str:
    return "{\n" + indent("\n".join(lines), "  ") + "\n}"


class _Printer:
    """Prints one function. Variables of one name get a number each."""

    def __init__(self, functions: dict[Function, str]) -> None:
        self._functions = functions
        self._locals: dict[int, str] = {}
        self._supply = NameSupply()

    def function(self, function: Function) -> str:
        generics = ", ".join(each.name for each in function.type_parameters)
        header = f"def {self._functions[function]}{f'[{generics}]' if generics else ''}"
        header += f"({self._typed(function.parameters)}): {show(function.result)}"
        if "unknown" in function.marks:
            return f"unknown {header}"
        clauses = {
            "given": None if function.assumed is core.TRUE else function.assumed,
            "require": function.precondition and function.precondition.body,
            "decreases": function.measure,
        }
        lines = [f"{word}({self._expr(each)})" for word, each in clauses.items() if each]
        lines += self._statements(function.body)
        if promise := function.postcondition:
            return f"{header} = {_braced(lines)}.ensuring{self._expr(promise)}"
        return f"{header} = {self._block(lines)}"

    def _local(self, local: Local) -> str:
        if local.number not in self._locals:
            self._locals[local.number] = self._supply.fresh(local.name or "t")
        return self._locals[local.number]

    def _typed(self, locals_: Iterable[Local]) -> str:
        return ", ".join(f"{self._local(each)}: {show(each.type)}" for each in locals_)

    def _args(self, args: Iterable[Expr]) -> str:
        return f"({', '.join(map(self._expr, args))})"

    def _block(self, lines: list[str]) -> str:
        return lines[0] if len(lines) == 1 and "\n" not in lines[0] else _braced(lines)

    def _statements(self, expr: Expr) -> Iterator[str]:
        while isinstance(expr, core.Let):
            if expr.body == core.NOTHING and expr.value.type == UNIT and not expr.local:
                expr = expr.value
                continue
            if expr.local:
                yield f"val {self._local(expr.local)} = {self._expr(expr.value)}"
            elif expr.value != core.NOTHING:
                yield from (line for line in self._statements(expr.value) if line != "()")
            expr = expr.body
        yield self._expr(expr)

    def _operand(self, expr: Expr) -> str:
        text = self._expr(expr)
        infix = isinstance(expr, core.Prim) and not expr.op.isalpha() and len(expr.args) == 2
        return f"({text})" if infix or isinstance(expr, core.If | core.Match) else text

    def _expr(self, expr: Expr) -> str:
        match expr:
            case Local():
                return self._local(expr)
            case core.Const(value):
                return str(value).lower()
            case core.Prim(op, (left, right)) if not op.isalpha():
                return f"{self._operand(left)} {op} {self._operand(right)}"
            case core.Prim("!", (operand,)):
                return f"!{self._operand(operand)}"
            case core.Prim("convert" | "coerce" | "narrow" as op, args, type_):
                return f"{op}[{show(type_)}]{self._args(args)}"
            case core.Prim(op, args):
                return op + (self._args(args) if args else "")
            case core.New(cls, args):
                return ("" if cls.is_tuple else cls.name) + self._args(args)
            case core.Chain(cls, args):
                return f"{cls.name}*{self._args(args)}"
            case core.Select(subject, cls, position):
                return f"{self._operand(subject)}.{list(cls.fields)[position]}"
            case core.Call(function, args):
                return self._callee(function) + self._args(args)
            case core.Let():
                return self._block(list(self._statements(expr)))
            case core.If():
                return self._if(expr)
            case core.Match(subject, cases):
                return f"{self._operand(subject)} match {_braced(map(self._case, cases))}"
            case core.Check(site, condition):
                return f'check({self._expr(condition)}, "{site.title or site.kind}")'
            case core.Assume(condition):
                return f"assume({self._expr(condition)})"
            case core.Forall(locals_, body):
                return f"forall(({self._typed(locals_)}) => {self._expr(body)})"
            case core.Table(local, body):
                return f"table({self._local(local)} => {self._expr(body)})"
            case core.Lambda(locals_, body):
                lines = list(self._statements(body))
                lines = [line for line in lines if line != "()"] or lines
                return f"(any {self._typed(locals_)}: {self._block(lines)})"
            case core.Closure(locals_, body):
                return f"(({self._typed(locals_)}) => {self._expr(body)})"
            case core.Cast(value, type_):
                return f"{self._operand(value)}.asInstanceOf[{show(type_)}]"
            case core.Assign(local, value):
                return f"{self._local(local)} = {self._expr(value)}"
            case core.While(condition, body, invariant, weak):
                whole = core.both(invariant, weak)
                loop = f"while ({self._expr(condition)}) {self._expr(body)}"
                return loop + (f".invariant({self._expr(whole)})" if whole is not core.TRUE else "")
            case core.Declare(function, args):
                return f"declare {self._callee(function)}{self._args(args) if args else ''}"
            case core.DeclareClass(cls):
                return f"declare {_class(cls)}"

    def _callee(self, function: Function) -> str:
        return self._functions.get(function) or _name(function)

    def _if(self, expr: core.If) -> str:
        if expr.otherwise == core.FALSE:
            return f"{self._operand(expr.condition)} && {self._operand(expr.then)}"
        if expr.then == core.TRUE:
            return f"{self._operand(expr.condition)} || {self._operand(expr.otherwise)}"
        test, then, otherwise = map(self._expr, core.children(expr))
        if otherwise == "()":
            return f"if ({test}) {then}"
        gap = "\n" if len(test + then + otherwise) > _WIDTH and not then.endswith("}") else " "
        return f"if ({test}) {then}{gap}else {otherwise}"

    def _case(self, case: core.Case) -> str:
        pattern = self._pattern(case.pattern)
        guard = "" if case.guard == core.TRUE else f" if {self._expr(case.guard)}"
        return f"case {pattern}{guard} => {self._expr(case.body)}"

    def _pattern(self, pattern: Pattern) -> str:
        test = " | ".join(map(self._pattern, pattern.options))
        if pattern.equals:
            test = self._expr(pattern.equals)
        elif cls := pattern.cls:
            fields = ", ".join(map(self._pattern, pattern.fields))
            test = f"{'' if cls.is_tuple else cls.name}({fields or '...' * bool(cls.fields)})"
        name = pattern.local and self._local(pattern.local)
        return f"{name} @ {test}" if name and test else name or test or "_"

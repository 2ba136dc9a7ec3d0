"""Prints scheduled clauses as Python. No name of the user's becomes syntax."""

import marshal
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from types import CodeType
from typing import Literal, NamedTuple

from chcc.ir import arrays, strings
from chcc.ir.evaluate import Value
from chcc.ir.module import Mode
from chcc.ir.sorts import Sort
from chcc.ir.terms import Lit, Term, Var, within
from chcc.passes.sampling.bodies import SlotBody
from chcc.passes.sampling.schedule import Action, Assign, Build, Check, Choose, Destructure, Invoke

_INFIX = {"and": "and", "or": "or", "=": "==", "<=": "<=", "<": "<", "+": "+", "-": "-"}
_MAX_LOOPS = 16  # CPython nests at most 20 blocks, and 100 levels of indentation
_MAX_INDENT = 80
_MAX_COMBINATIONS = 5000  # they take no fuel, so further free variables get one value each
_MAX_BITS = 512
_MAX_BYTES = 40_000


class OutOfFuel(Exception):
    """A run was abandoned: it was too long, or needed a value that cannot be computed."""


class TooDeep(OutOfFuel):
    """A call, given as its function and inputs, lay too deep. Answers above it are still of use."""


def _times(left: int, right: int) -> int:
    product = left * right
    if product.bit_length() > _MAX_BITS:
        raise OutOfFuel
    return product


def _mod(left: int, right: int) -> int:
    if not right:
        raise OutOfFuel
    return left % abs(right)


def _div(left: int, right: int) -> int:
    return (left - _mod(left, right)) // right


def _weigh(values: Value) -> int:
    """The fuel that handling the values takes. Sharing lets them double at every call."""
    try:
        size = len(marshal.dumps(values, 2))  # the fastest walk there is; version 2 shares nothing
    except ValueError:
        raise OutOfFuel from None
    if size > _MAX_BYTES:
        raise OutOfFuel
    return size >> 7


@lru_cache(maxsize=1024)
def code_of(source: str, mode: Literal["exec", "eval"]) -> CodeType:
    """Passes and attempts print the same clauses again, and compiling costs more than printing."""
    return compile(source, "<string>", mode)


def give_up(*_: object) -> None:
    raise OutOfFuel


def runtime() -> dict[str, object]:
    """The globals that printed code expects."""
    helpers = {"times": _times, "div": _div, "mod": _mod, "weigh": _weigh, "give_up": give_up}
    helpers |= {arrays.READ: arrays.element_at, arrays.WRITE: arrays.with_element}
    return {"OutOfFuel": OutOfFuel, "TooDeep": TooDeep, **helpers}


def expression(term: Term, name: Callable[[Var], str]) -> str:
    if isinstance(term, Var):
        return name(term)
    if isinstance(term, Lit):
        return repr(term.value) if term.value.bit_length() < _MAX_BITS else hex(term.value)
    args = [expression(arg, name) for arg in term.args]
    if term.op in _INFIX:
        return "(" + f" {_INFIX[term.op]} ".join(args) + ")"
    if term.op == "not":
        return f"(not {args[0]})"
    if term.op == "ite":
        return f"({args[1]} if {args[0]} else {args[2]})"
    if term.op == "*":
        scales = isinstance(term.args[0], Lit)
        return f"({args[0]} * {args[1]})" if scales else f"times({args[0]}, {args[1]})"
    if term.op == arrays.CONSTANT:
        return f"({arrays.TAG!r}, {args[0]})"
    if term.op in ("div", "mod", arrays.READ, arrays.WRITE):
        return f"{term.op}({', '.join(args)})"
    return ascii(strings.value_of(term)) if strings.is_literal(term) else "give_up()"


def function_of(parameters: Sequence[Var], term: Term) -> Callable[..., Value]:
    """The term as a function. One that is nested too deeply for Python always gives up."""
    names = {variable: f"v{number}" for number, variable in enumerate(parameters)}
    try:
        source = f"lambda {', '.join(names.values())}: {expression(term, names.__getitem__)}"
        function: Callable[..., Value] = eval(source, runtime())
    except (SyntaxError, RecursionError, MemoryError):
        return give_up
    return function


def tuple_of(items: Iterable[str]) -> str:
    return "(" + "".join(f"{item}, " for item in items) + ")"


class _Line(NamedTuple):
    kind: Literal["if", "let", "for"]
    value: str
    target: str = ""


class Printer:
    """Prints one body as nested tests and loops, which reach their innermost line per solution.

    `callee` names the function of a predicate in a mode, and `choices` the values to try for
    a free variable.
    """

    def __init__(
        self,
        body: SlotBody,
        callee: Callable[[str, Mode], str],
        choices: Callable[[Sort], str],
    ) -> None:
        self._body = body
        self._names: dict[int, str] = {}
        self._callee = callee
        self._choices = choices
        self._lines: list[_Line] = []
        self._combinations = 1  # about so many, of the values of its free variables

    def values(self, slots: Iterable[int]) -> str:
        return tuple_of(self._names[slot] for slot in slots)

    def take(self, slots: Sequence[int], texts: Sequence[str]) -> None:
        """Give slots values from outside. A slot that is given twice must get the same."""
        for slot, text in zip(slots, texts):
            if self._names.setdefault(slot, text) != text:
                self.require(f"{text} == {self._names[slot]}")

    def require(self, test: str) -> None:
        if self._lines and self._lines[-1].kind == "if":
            test = f"{self._lines.pop().value} and {test}"
        self._lines.append(_Line("if", test))

    def add(self, action: Action) -> None:
        match action:
            case Check(term):
                self.require(self._text(term))
            case Assign(slot, term):
                self._bind("let", slot, self._text(term))
            case Build((subject, constructor, fields)):
                parts = [repr(constructor), *(self._names[field] for field in fields)]
                self._bind("let", subject, tuple_of(parts))
            case Destructure((subject, constructor, fields)):
                self.require(f"{self._names[subject]}[0] == {constructor!r}")
                if fields:
                    self._unpack("let", ["_"], fields, self._names[subject])
            case Invoke((predicate, args), mode):
                inputs = "".join(f"{self._names[args[position]]}, " for position in mode)
                call = f"{self._callee(predicate, mode)}({inputs}depth)"
                if outputs := [slot for p, slot in enumerate(args) if p not in mode]:
                    self._unpack("for", [], outputs, call)
                else:
                    self.require(call)
            case Choose(slot, candidates):
                small = self._choices(self._body.variables[slot].sort)
                options = tuple_of([*map(self._text, candidates), f"*{small}"])
                self._combinations *= 3 + len(candidates)
                if self._combinations > _MAX_COMBINATIONS:
                    self._bind("for", slot, f"{options}[:1]")
                else:
                    self._bind("for", slot, f"dict.fromkeys({options})" if candidates else small)

    def render(self, innermost: str, indent: int) -> list[str]:
        """The lines of code. `innermost` is an expression, evaluated for its effect."""
        code = []
        loops = 0
        for number, (kind, value, target) in enumerate(self._lines):
            if loops == _MAX_LOOPS or indent == _MAX_INDENT:
                clauses = " ".join(map(_comprehension, self._lines[number:]))
                innermost = f"[{innermost} for _ in [0] {clauses}]"
                break
            if kind == "let":
                code.append(f"{' ' * indent}{target} = {value}")
                continue
            opening = f"if {value}:" if kind == "if" else f"for {target} in {value}:"
            code.append(" " * indent + opening)
            indent += 1
            loops += kind == "for"
        return [*code, " " * indent + innermost]

    def _text(self, term: Term) -> str:
        return expression(term, lambda variable: self._names[self._body.slot[variable]])

    def _bind(self, kind: Literal["let", "for"], slot: int, value: str) -> None:
        self._names[slot] = f"v{slot}"
        self._lines.append(_Line(kind, value, f"v{slot}"))
        variable = self._body.variables[slot]
        if variable.sort.low is not None or variable.sort.high is not None:
            self.require(self._text(within(variable, variable.sort)))

    def _unpack(
        self, kind: Literal["let", "for"], targets: list[str], slots: Sequence[int], value: str
    ) -> None:
        tests = []
        for slot in slots:
            if slot in self._names:
                targets.append(f"t{len(self._lines)}_{len(targets)}")
                tests.append(f"{targets[-1]} == {self._names[slot]}")
            else:
                self._names[slot] = f"v{slot}"
                targets.append(f"v{slot}")
        self._lines.append(_Line(kind, value, tuple_of(targets)))
        for test in tests:
            self.require(test)


def _comprehension(line: _Line) -> str:
    if line.kind == "if":
        return f"if {line.value}"
    return f"for {line.target} in {line.value if line.kind == 'for' else f'[{line.value}]'}"

"""The sorts and symbols that a script has declared, and the instances of its datatypes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from chcc.frontends.conventions import BUILT_IN_SORTS
from chcc.frontends.smtlib.expressions import Expr
from chcc.frontends.smtlib.reader import Form, name_of
from chcc.ir.datatypes import holding_themselves_in_arrays, uninhabited
from chcc.ir.diagnostics import CompileError
from chcc.ir.names import NameSupply
from chcc.ir.sorts import (
    BOOL,
    INT,
    Constructor,
    Datatype,
    Field,
    Sort,
    array_sort,
    data_sort,
    opaque_sort,
    theory_name,
)
from chcc.ir.strings import STRING

MAX_SORT_SIZE = 100

REAL = opaque_sort("Real")
_BASIC = {"Bool": BOOL, "Int": INT, "Real": REAL, "String": STRING}
_FOREIGN = ("RegLan", "Seq", "Set", "RoundingMode", "Float16", "Float32", "Float64")


def bit_vector(width: int) -> Sort:
    return opaque_sort(f"(_ BitVec {width})")


@dataclass(eq=False)
class Family:
    """A sort constructor: a datatype with its parameters still open, or `Array`."""

    symbol: str
    arity: int
    constructors: "dict[str, list[tuple[str, Shape]]]" = field(default_factory=dict)


class Applied(NamedTuple):
    family: Family
    args: "tuple[Sort | int | Applied, ...]"


Shape: TypeAlias = Sort | int | Applied  # a sort in which a number stands for that parameter


class Alias(NamedTuple):
    arity: int
    shape: Shape


class Member(NamedTuple):
    """A constructor, or its selector at `position`."""

    family: Family
    constructor: str
    position: int | None = None


class Operator(NamedTuple):
    """A predicate or a recursive function. With no `op` it is uninterpreted, and unusable."""

    op: str | None
    domain: tuple[Sort, ...]
    sort: Sort


class Macro(NamedTuple):
    parameters: tuple[Expr, ...]
    body: Expr

    @property
    def domain(self) -> tuple[Sort, ...]:
        return tuple(parameter.sort for parameter in self.parameters)


Meaning: TypeAlias = Member | Operator | Macro


class Signature:
    """Declarations are scoped by `mark` and `rewind`; instances, once made, stay."""

    def __init__(self) -> None:
        self.array = Family("Array", 2)
        self.sorts: dict[str, Family | Alias | None] = {}  # `None` is an uninterpreted sort
        self.symbols: dict[str, list[Meaning]] = {}
        self.datatypes: dict[Sort, Datatype] = {}
        self.origin: dict[Sort, tuple[Family, tuple[Sort, ...]]] = {}
        self.arrays: dict[Sort, Form] = {}  # with the place of each one's first use
        self._instances: dict[tuple[Family, tuple[Sort, ...]], Sort] = {}
        self._sizes: dict[Sort, int] = {}
        self._declared: list[str] = []
        self._names = NameSupply(BUILT_IN_SORTS)

    def mark(self) -> tuple[int, int]:
        return len(self.sorts), len(self._declared)

    def rewind(self, mark: tuple[int, int]) -> None:
        while len(self.sorts) > mark[0]:
            self.sorts.popitem()
        while len(self._declared) > mark[1]:
            symbol = self._declared.pop()
            self.symbols[symbol].pop()
            if not self.symbols[symbol]:
                del self.symbols[symbol]

    def declare_sort(self, form: Form, index: int, meaning: Family | Alias | None) -> None:
        symbol = form.symbol(index, "a sort's name")
        if symbol in self.sorts or symbol in ("Bool", "Int"):
            raise form.error("redeclared", f"the sort `{symbol}` is already declared", index)
        self.sorts[symbol] = meaning

    def declare(self, form: Form, index: int, meaning: Meaning) -> None:
        """Add a meaning to a symbol. It may have several, on different sorts."""
        symbol = form.symbol(index)
        others = self.symbols.setdefault(symbol, [])
        if any(_clash(meaning, other) for other in others):
            raise form.error("redeclared", f"`{symbol}` is already declared", index)
        others.append(meaning)
        self._declared.append(symbol)

    def sort(self, form: Form, index: int) -> Sort:
        """Read the sort at `index`."""
        return self.ground(self.shape(form, index, {}), (), form)

    def shape(self, form: Form, index: int, local: Mapping[str, Shape], depth: int = 0) -> Shape:
        """Read the sort at `index`, which may mention the `local` names."""
        if depth > MAX_SORT_SIZE:
            raise _too_large(form)
        args: list[Shape] = []
        if index < len(form) and isinstance(inner := form[index], Form):
            if inner[:1] == ["_"]:
                if inner[1:2] != ["BitVec"]:
                    raise inner.error("unsupported", "the only indexed sort supported is `BitVec`")
                inner.expect(len(inner) == 3 and inner.numeral(2), "`(_ BitVec width)`")
                return bit_vector(inner.numeral(2))
            args = [self.shape(inner, n, local, depth + 1) for n in range(1, len(inner))]
            form, index = inner, 0
        symbol = form.symbol(index, "a sort")
        if symbol in local and not args:
            return local[symbol]
        meaning = self._sort_named(symbol, form, index)
        if len(args) != meaning.arity:
            message = f"the sort `{symbol}` takes {meaning.arity} parameters, not {len(args)}"
            raise form.error("arity-mismatch", message, index)
        if isinstance(meaning, Family):
            return Applied(meaning, tuple(args))
        shape = _fill(meaning.shape, args)
        if any(count > MAX_SORT_SIZE for count, _ in enumerate(_parts(shape))):
            raise _too_large(form)
        return shape

    def _sort_named(self, symbol: str, form: Form, index: int) -> Family | Alias:
        if meaning := self.sorts.get(symbol):
            return meaning
        if symbol in self.sorts:
            message = f"`{symbol}` is an uninterpreted sort, which Horn clauses cannot use"
            raise form.error("unsupported", message, index)
        if symbol in _BASIC:
            return Alias(0, _BASIC[symbol])
        if symbol == "Array":
            return self.array
        if symbol == "List":
            return self._built_in_list()
        if symbol in _FOREIGN:
            raise form.error("unsupported", f"the sort `{symbol}` is not supported", index)
        raise form.error("undeclared", f"unknown sort `{symbol}`", index)

    def _built_in_list(self) -> Family:
        """Declare Z3's `List`, on its first use by a script that has none of its own."""
        family = self.sorts["List"] = Family("List", 1)
        family.constructors = {"nil": [], "insert": [("head", 0), ("tail", Applied(family, (0,)))]}
        for name, fields in family.constructors.items():
            selectors = {s: Member(family, name, n) for n, (s, _) in enumerate(fields)}
            for symbol, member in {name: Member(family, name), **selectors}.items():
                self.symbols.setdefault(symbol, []).append(member)
                self._declared.append(symbol)
        return family

    def ground(self, shape: Shape, parameters: Sequence[Sort], form: Form) -> Sort:
        """The sort of a shape. Its datatype, and all that this needs, are made on first use."""
        pending: list[Sort] = []
        result = self._instance(shape, parameters, form, pending)
        for sort in pending:
            family, args = self.origin[sort]
            constructors = []
            for symbol, shapes in family.constructors.items():
                fields = [
                    Field(name_of(selector), self._instance(shape, args, form, pending))
                    for selector, shape in shapes
                ]
                constructors.append(Constructor(name_of(symbol), tuple(fields)))
            self.datatypes[sort] = Datatype(sort, tuple(constructors))
            if len(pending) > 100 * MAX_SORT_SIZE:
                raise _too_large(form)
        if pending and (nested := holding_themselves_in_arrays(pending, self.datatypes)):
            message = f"the datatype `{self.show(nested[0])}` holds itself inside an array"
            raise form.error("unsupported", message + ", which is not supported")
        if pending and (empty := uninhabited(self.datatypes[sort] for sort in pending)):
            message = f"the datatype `{self.show(empty[0])}` has no finite value"
            raise form.error("empty-datatype", message)
        return result

    def _instance(self, shape: Shape, given: Sequence[Sort], form: Form, new: list[Sort]) -> Sort:
        if not isinstance(shape, Applied):
            return given[shape] if isinstance(shape, int) else shape
        args = tuple([self._instance(arg, given, form, new) for arg in shape.args])
        key = shape.family, args
        if key not in self._instances:
            size = 1 + sum(self._sizes.get(arg, 1) for arg in args)
            if size > MAX_SORT_SIZE:
                raise _too_large(form)
            if shape.family is self.array:
                sort = array_sort(*args)
                self.arrays[sort] = form
            else:
                suffix = f"<{','.join(arg.name for arg in args)}>" if args else ""
                sort = data_sort(self._names.fresh(name_of(shape.family.symbol) + suffix))
                new.append(sort)
            self._instances[key], self.origin[sort], self._sizes[sort] = sort, key, size
        return self._instances[key]

    def infer(self, shape: Shape, sort: Sort, found: dict[int, Sort]) -> bool:
        """Whether `sort` has this shape. If so, `found` gains the parameters that it fixes."""
        if isinstance(shape, int):
            return found.setdefault(shape, sort) == sort
        if isinstance(shape, Sort):
            return shape == sort
        family, args = self.origin.get(sort, (None, ()))
        return family is shape.family and all(
            self.infer(part, arg, found) for part, arg in zip(shape.args, args)
        )

    def show(self, sort: Sort) -> str:
        """A sort as the script would write it."""
        if sort not in self.origin:
            return theory_name(sort)
        family, args = self.origin[sort]
        return f"({family.symbol} {' '.join(map(self.show, args))})" if args else family.symbol


def _clash(new: Meaning, old: Meaning) -> bool:
    if isinstance(new, Member) or isinstance(old, Member):
        return isinstance(new, Member) and isinstance(old, Member) and new.family is old.family
    return new.domain == old.domain


def _fill(shape: Shape, args: Sequence[Shape]) -> Shape:
    if isinstance(shape, Applied):
        return Applied(shape.family, tuple([_fill(part, args) for part in shape.args]))
    return args[shape] if isinstance(shape, int) else shape


def _parts(shape: Shape) -> Iterator[Shape]:
    pending = [shape]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, Applied):
            pending += part.args


def _too_large(form: Form) -> CompileError:
    message = f"a sort has more than {MAX_SORT_SIZE} parts, or a datatype has endless instances"
    return form.error("limit", message)

"""The functions of a script, and the building and rewriting of terms over them."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from chcc.frontends.smtlib.expressions import (
    FUNCTION,
    LITERAL,
    VARIABLE,
    Expr,
    Graph,
    literal,
    postorder,
)
from chcc.frontends.smtlib.reader import Form
from chcc.frontends.smtlib.signature import Signature
from chcc.ir.callgraph import reachable
from chcc.ir.datatypes import needed_by
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import CONSTRUCT, SELECT, TEST

# A sort about which nothing is known is a datatype whose values are just numbered.
ELEMENT = "@"


@dataclass(eq=False)
class Function:
    """A function of the script, or one that stands for a part of it. With no body it is unknown."""

    name: str
    symbol: str  # what the script calls it, or the function that it is a part of
    parameters: tuple[Expr, ...]
    sort: Sort
    form: Form
    body: Expr | None = None

    @property
    def op(self) -> str:
        return FUNCTION + self.name

    @property
    def domain(self) -> tuple[Sort, ...]:
        return tuple(parameter.sort for parameter in self.parameters)


@dataclass(frozen=True, eq=False)
class Formula:
    """An assertion in force."""

    term: Expr
    command: Form
    label: str | None = None


class Theory:
    """Its methods build terms with the tests and selections on known constructors resolved."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.functions: dict[str, Function] = {}
        self.lambdas: list[Formula] = []  # for each, the equation that says how it is applied
        self._names = NameSupply()
        self._graph = Graph()

    def function(
        self, symbol: str, domain: Sequence[Sort | Expr], sort: Sort, form: Form, hint: str = ""
    ) -> Function:
        """A new function, as yet unknown. Its domain is given by sorts, or by its parameters."""
        parameters = [variable("x", d, form) if isinstance(d, Sort) else d for d in domain]
        name = self._names.fresh(hint or symbol)
        self.functions[name] = Function(name, symbol, tuple(parameters), sort, form)
        return self.functions[name]

    def gap(self, function: Function) -> Function:
        """A new unknown function, for the values of another that are left open."""
        hint = f"{function.name}?"
        return self.function(function.symbol, function.domain, function.sort, function.form, hint)

    def bodies(self) -> list[Expr]:
        return [function.body for function in self.functions.values() if function.body]

    def rewrite_bodies(self, change: Callable[[Expr], Expr]) -> None:
        for function in list(self.functions.values()):
            function.body = function.body and change(function.body)

    def callee(self, node: Expr) -> Function | None:
        return self.functions[node.op[len(FUNCTION) :]] if node.op.startswith(FUNCTION) else None

    def callees(self, roots: Iterable[Expr | None]) -> list[str]:
        called = map(self.callee, postorder(filter(None, roots)))
        return list({function.name: None for function in called if function})

    def reached(self, roots: Iterable[Expr]) -> list[Function]:
        """The functions that some terms depend on, in the order of their declaration."""
        graph = {name: self.callees([each.body]) for name, each in self.functions.items()}
        found = reachable(graph, self.callees(roots))
        return [function for name, function in self.functions.items() if name in found]

    def is_abstract(self, sort: Sort) -> bool:
        """Whether it is a declared sort, a parameter of a conjecture, or a sort of functions."""
        datatype = self.signature.datatypes.get(sort)
        return datatype is not None and datatype.constructors[0].name == ELEMENT

    def is_function_sort(self, sort: Sort) -> bool:
        return self.is_abstract(sort) and self.signature.origin[sort][0].symbol == "=>"

    def abstract_parts(self, sorts: Iterable[Sort]) -> list[Sort]:
        """The abstract sorts that values of these sorts may hold."""
        return list(filter(self.is_abstract, needed_by(sorts, self.signature.datatypes)))

    def call(self, function: Function, args: Sequence[Expr], form: Form) -> Expr:
        return self.node(function.op, args, function.sort, form)

    def test(self, constructor: str, subject: Expr) -> Expr:
        return self.node(TEST + constructor, [subject], BOOL, subject.form)

    def fields(self, constructor: str, subject: Expr) -> list[Expr]:
        fields = self.signature.datatypes[subject.sort].constructor(constructor).fields
        return [
            self.node(f"{SELECT}{position}:{constructor}", [subject], field.sort, subject.form)
            for position, field in enumerate(fields)
        ]

    def negation(self, formula: Expr) -> Expr:
        return self.node("not", [formula], BOOL, formula.form)

    def conjunction(self, parts: Sequence[Expr], form: Form) -> Expr:
        parts = [part for part in parts if part.op != LITERAL or not part.value]
        if len(parts) < 2:
            return parts[0] if parts else literal(True, form)
        return self.node("and", parts, BOOL, form)

    def node(self, op: str, args: Sequence[Expr], sort: Sort, form: Form) -> Expr:
        first = args[0].op if args else ""
        if first == LITERAL and op in ("ite", "not"):
            truth = args[0].value
            return args[1 if truth else 2] if op == "ite" else literal(not truth, form)
        if first.startswith(CONSTRUCT) and op.startswith((TEST, SELECT)):
            constructor = first[len(CONSTRUCT) :]
            if op.startswith(TEST):
                return literal(op == TEST + constructor, form)
            _, position, name = op.split(":", 2)
            if name == constructor:
                return args[0].args[int(position)]
        if op == "and" and any(arg.op == LITERAL and not arg.value for arg in args):
            return literal(False, form)
        return self._graph.node(op, tuple(args), sort, form)

    def mapped(self, root: Expr, change: Callable[[Expr], Expr]) -> Expr:
        """The term with `change` applied to each node, after its arguments."""
        done: dict[Expr, Expr] = {}
        for node in postorder([root]):
            args = [done[arg] for arg in node.args]
            done[node] = change(self.node(node.op, args, node.sort, node.form) if args else node)
        return done[root]

    def substituted(self, root: Expr, values: Mapping[Expr, Expr]) -> Expr:
        """The term with some of its parts replaced."""
        done = dict(values)
        for node in postorder([root]):
            if node not in done:
                args = [done[arg] for arg in node.args]
                done[node] = self.node(node.op, args, node.sort, node.form) if args else node
        return done[root]


def rewritten(formulas: Iterable[Formula], change: Callable[[Expr], Expr]) -> list[Formula]:
    return [replace(formula, term=change(formula.term)) for formula in formulas]


def variable(name: str, sort: Sort, form: Form) -> Expr:
    return Expr(VARIABLE, (), sort, form, name)


def passes_part(call: Expr) -> bool:
    """Whether some argument is a part of a value, as in structural recursion."""
    return any(arg.op.startswith(SELECT) and arg.sort.kind == "data" for arg in call.args)


def variables_in(*roots: Expr) -> list[Expr]:
    return [node for node in postorder(roots) if node.op == VARIABLE]


def outline(root: Expr, parameters: Sequence[Expr] = ()) -> Hashable:
    """What terms have in common that are the same, but for the names of these parameters."""
    numbers: dict[Hashable, int] = {}
    number: dict[Expr, int] = {}
    for node in postorder([*parameters, root]):
        own = node if node.op == VARIABLE else node.value
        own = parameters.index(node) if node in parameters else own
        key = node.op, node.sort, own, *(number[arg] for arg in node.args)
        number[node] = numbers.setdefault(key, len(numbers))
    return *numbers, number[root]

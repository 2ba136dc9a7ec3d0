"""Makes constructors of the functions that build closures, and specializes their users.

    (filter (lambda (z) (<= z y)) xs)   ==>   (filter1 y xs)

A closure is a `lambda`, or a declared function into a declared sort that equations match on, as
in `(= (apply (below y) z) (<= z y))`. Whatever its value is in a model, nothing can tell it from
a new constructor's, so long as no two values of the sort are ever compared.
"""

from collections.abc import Hashable, Sequence
from functools import partial
from itertools import islice

from chcc.frontends.smtlib.conjectures.equations import readings
from chcc.frontends.smtlib.conjectures.theory import (
    ELEMENT,
    Formula,
    Function,
    Theory,
    outline,
    passes_part,
    rewritten,
    variable,
)
from chcc.frontends.smtlib.expressions import LITERAL, Expr, literal, postorder
from chcc.ir.sorts import Constructor, Datatype, Field, Sort
from chcc.ir.terms import CONSTRUCT, TEST

_DEEPEST = 3  # closures within closures, and calls within inlined calls
_MOST_COPIES = 200


def compared(theory: Theory, roots: Sequence[Expr]) -> dict[Sort, Expr]:
    """The abstract sorts whose values some terms compare, each with one such comparison."""
    equations = (node for node in postorder(roots) if node.op == "=")
    return {s: node for node in equations for s in theory.abstract_parts([node.args[0].sort])}


def with_constructors(
    theory: Theory, assertions: list[Formula], conjectures: list[Formula]
) -> tuple[list[Formula], list[Formula]]:
    """Both with constructors for closures, as the bodies get too. Each `lambda` adds an assertion."""
    lambdas = [formula.term.args[-1] for formula in theory.lambdas]
    roots = [
        *theory.bodies(),
        *(f.term for f in (*assertions, *conjectures)),
        *(e.args[1] for e in lambdas),
    ]
    comparisons = compared(theory, roots)
    for sort, node in comparisons.items():
        if theory.is_function_sort(sort):
            raise node.form.error("unsupported", "functions cannot be compared with `=`")
    assertions = assertions + theory.lambdas
    calls = [e.call for formula in assertions for e in islice(readings(theory, formula.term), 1)]
    defined = {call.op for call in calls}
    matched = (theory.callee(arg) for call in calls for arg in call.args if arg.op not in defined)
    closures = {
        function.op: function
        for function in matched
        if function and function.body is None and theory.is_abstract(function.sort)
        if function.sort not in comparisons
    }
    datatypes = theory.signature.datatypes
    for function in closures.values():
        fields = tuple(Field(parameter.value, parameter.sort) for parameter in function.parameters)
        constructors = (*datatypes[function.sort].constructors, Constructor(function.name, fields))
        datatypes[function.sort] = Datatype(function.sort, constructors)

    def construct(node: Expr) -> Expr:
        if node.op not in closures:
            return node
        return theory.node(CONSTRUCT + closures[node.op].name, node.args, node.sort, node.form)

    change = partial(theory.mapped, change=construct)
    theory.rewrite_bodies(change)
    return rewritten(assertions, change), rewritten(conjectures, change)


class Specializer:
    """Copies a function for each form of closure that it is given, and for a constant divisor."""

    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._copies: dict[Hashable, Function] = {}
        self._done: set[Function] = set()
        self._originals = {name: function.body for name, function in theory.functions.items()}

    def term(self, root: Expr) -> Expr:
        """The term over the copies. The functions that it reaches are rewritten too."""
        theory, root = self._theory, self._term(root)
        names = theory.callees([root])
        for function in map(theory.functions.__getitem__, names):
            if function.body and function not in self._done:
                self._done.add(function)
                function.body = self._term(function.body)
                names += theory.callees([function.body])
        return root

    def _term(self, root: Expr, depth: int = 0) -> Expr:
        return self._theory.mapped(root, lambda node: self._call(node, depth))

    def _call(self, node: Expr, depth: int) -> Expr:
        theory = self._theory
        function = theory.callee(node)
        body = function and self._originals.get(function.name)
        if not function or not body:
            return node
        pairs = list(zip(function.parameters, node.args))
        given = {parameter: arg for parameter, arg in pairs if self._is_closure(arg)}
        fixed = [p for p, arg in pairs if _is_constant(arg) and self._may_end_by(function, p)]
        if not given and not fixed:
            return node
        applies = any(n.op.startswith(TEST) and n.args[0] in given for n in postorder([body]))
        if applies and depth < _DEEPEST and not body.logical:
            inlined = theory.substituted(body, dict(zip(function.parameters, node.args)))
            return self._term(inlined, depth + 1)
        args: dict[Expr, Expr] = {}  # for each parameter of the copy
        shapes = [arg if p in fixed else self._shape(p, arg, args, 0) for p, arg in pairs]
        key = outline(theory.call(function, shapes, node.form), list(args))
        if key not in self._copies:
            if len(self._copies) >= _MOST_COPIES:
                return node
            copy = theory.function(function.symbol, list(args), function.sort, function.form)
            copy.symbol = copy.name  # it takes other arguments
            copy.body = theory.substituted(body, dict(zip(function.parameters, shapes)))
            self._copies[key] = copy
        return theory.call(self._copies[key], list(args.values()), node.form)

    def _may_end_by(self, function: Function, parameter: Expr) -> bool:
        """Whether its recursion is not structural, and passes the parameter on, as a divisor."""
        nodes = postorder(filter(None, [self._originals[function.name]]))
        calls = [node for node in nodes if node.op == function.op]
        position = function.parameters.index(parameter)
        is_passed_on = all(call.args[position] is parameter for call in calls)
        return is_passed_on and not all(map(passes_part, calls))

    def _shape(self, place: Expr, arg: Expr, args: dict[Expr, Expr], depth: int) -> Expr:
        """The closures in an argument, over new parameters for all else."""
        if self._is_closure(arg) and depth < _DEEPEST:
            parts = [self._shape(part, part, args, depth + 1) for part in arg.args]
            return self._theory.node(arg.op, parts, arg.sort, arg.form)
        name = place.value if isinstance(place.value, str) else "y"
        args[parameter := variable(name, arg.sort, arg.form)] = arg
        return parameter

    def _is_closure(self, node: Expr) -> bool:
        return node.op.startswith(CONSTRUCT) and self._theory.is_abstract(node.sort)


def _is_constant(term: Expr) -> bool:
    return all(node.op == LITERAL or node.op.startswith(CONSTRUCT) for node in postorder([term]))


def drop_unused_closures(theory: Theory, roots: Sequence[Expr]) -> None:
    """Leave each sort only the constructors that are still applied: a number stands for any other."""
    functions = theory.reached(roots)
    nodes = postorder([*roots, *(function.body for function in functions if function.body)])
    kept = {(n.sort, n.op[len(CONSTRUCT) :]) for n in nodes if n.op.startswith(CONSTRUCT)}
    datatypes = theory.signature.datatypes

    def is_dropped(sort: Sort, name: str) -> bool:
        return theory.is_abstract(sort) and name != ELEMENT and (sort, name) not in kept

    def decide(node: Expr) -> Expr:
        is_false = node.op.startswith(TEST) and is_dropped(node.args[0].sort, node.op[len(TEST) :])
        return literal(False, node.form) if is_false else node

    for function in functions:
        function.body = function.body and theory.mapped(function.body, decide)
    for sort, constructors in list(datatypes.values()):
        datatypes[sort] = Datatype(
            sort, tuple(c for c in constructors if not is_dropped(sort, c.name))
        )

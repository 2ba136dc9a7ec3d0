"""Declares functions, and checks their bodies and contracts."""

from abc import ABC
from collections.abc import Mapping, Sequence

from chcc.frontends.scala import core
from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking import blocks, contracts, members, numbers
from chcc.frontends.scala.checking.declarations import Declarations
from chcc.frontends.scala.checking.scopes import Method, Scope
from chcc.frontends.scala.checking.symbols import ByName, Variable
from chcc.frontends.scala.checking.type_names import bind_types, type_of
from chcc.frontends.scala.checking.typer import Header, Typer
from chcc.frontends.scala.core import NOTHING, TRUE, Expr, Function, Local, let
from chcc.frontends.scala.places import Place, ill_typed, not_understood, unsupported
from chcc.frontends.scala.subtyping import guess
from chcc.frontends.scala.types import (
    BITS,
    BOOLEAN,
    COUNT,
    FUNCTION,
    INT,
    UNIT,
    Guess,
    Known,
    Type,
    Unknown,
    class_of,
    contained_classes,
    resolve,
    settle,
    substitute,
)
from chcc.frontends.scala.unit import Unit
from chcc.ir.diagnostics import CompileError


class Functions(Typer, ABC):
    """A function is `skipped` if it cannot be read, or if a later phase has `refused` it."""

    def __init__(
        self, declarations: Declarations, unit: Unit, refused: Mapping[Place, CompileError]
    ) -> None:
        super().__init__(declarations, unit)
        self.methods: dict[Function, Method] = {}
        self.skipped: dict[Method, CompileError] = {}
        self.uncallable: set[Function] = set()  # skipped, with a `require` that cannot be read
        self._refused = refused
        self._headers: dict[Method, Header] = {}
        self._unchecked: set[Function] = set()

    def header(self, method: Method) -> Header:
        if method not in self._headers:
            self._headers[method] = header = self._declare(method)
            self.methods[header.function] = method
            self._unchecked.add(header.function)
        return self._headers[method]

    def _declare(self, method: Method) -> Header:
        definition, scope = method.definition, Scope(method.scope, name=method.definition.name)
        if definition.error:
            raise definition.error
        lists: list[tuple[Local, ...]] = []
        if receiver := method.receiver:
            body = self.declarations.hierarchy.link(receiver)
            self.declarations.hierarchy.complete()
            if error := receiver.error:
                raise unsupported(f"the class `{receiver.name}`", definition.place, error.message)
            this = self.local("this", receiver.type)
            scope.type_parameters = receiver.parameters
            scope.selves = scope.selves | {receiver: this}
            for name in ("this", body.template.self_name):
                scope.level.define(name, this)
            scope = Scope(scope)
            lists.append((this,))
        written = bind_types(definition.type_parameters, scope)
        for group in definition.parameters:
            lists.append(self.bind(group.items, None, scope, implicit=bool(group.mode)))
        for name in definition.siblings if not definition.name.endswith(":") else ():
            scope.level.define(f"$sibling {name}", lists[bool(receiver)][0])
        parameters = tuple(local for group in lists for local in group)
        result = type_of(definition.result, scope) if definition.result else Unknown()
        marks = definition.marks | self._marks(method)
        function = Function(
            definition.name, definition.place, parameters, result, method.scope.name, marks
        )
        function.type_parameters, function.arities = scope.type_parameters, tuple(map(len, lists))
        declared = [each for group in definition.parameters for each in group.items]
        marked = (x for x, p in zip(parameters[bool(receiver) :], declared) if "@induct" in p.marks)
        function.induct, scope.function = next(marked, None), function
        return Header(function, scope, written, tuple(lists))

    def _marks(self, method: Method) -> set[str]:
        definition, scope = method.definition, method.scope
        entries = (each for outer in scope.outwards() for each in outer.level.entries.values())
        found = {
            "method": method.receiver or "extension" in definition.marks,
            "nested": scope.function,
            "abstract": definition.body is None,
            "untyped": definition.result is None,
            "trusted": scope.file.trusted
            or self.declarations.is_marked(method, "@library", "@dropVCs"),
            "@extern": self.declarations.is_marked(method, "@extern"),
            "sees-vars": scope.function
            and any(isinstance(each[0].symbol, Variable) for each in entries),
        }
        return {mark for mark, applies in found.items() if applies}

    def bind(
        self,
        parameters: Sequence[s.Parameter],
        given: Sequence[Type] | None,
        scope: Scope,
        implicit: bool = False,
    ) -> tuple[Local, ...]:
        """Define parameters. One without a type of its own has the one that it is `given`."""
        locals_ = []
        for position, (name, declared, place, _, marks) in enumerate(parameters):
            if ("term", name) in scope.level.entries and name != "_":
                raise ill_typed(f"the parameter `{name}` is defined twice", place)
            if declared is None and given is None:
                raise not_understood(f"the parameter `{name}` needs a type", place)
            type_ = type_of(declared, scope) if declared else (given or ())[position]
            by_name = "by-name" in marks
            local = self.local(name, Known(FUNCTION, (type_,)) if by_name else type_)
            locals_.append(local)
            marks = frozenset({"implicit"} if implicit else ())
            scope.level.define(name, ByName(local) if by_name else local, marks)
        return tuple(locals_)

    def result(self, method: Method) -> Type:
        function = self.header(method).function
        if isinstance(function.result, Unknown) and not self._inherit_result(method):
            self.complete(function)
        if isinstance(function.result, Unknown):
            name, place = function.name, function.place
            if method in self.skipped or "@extern" in function.marks:
                raise not_understood(
                    f"the type of `{name}` is not known, since it is skipped", place
                )
            raise ill_typed(f"the recursive function `{name}` needs a type", place)
        return function.result

    def _inherit_result(self, method: Method) -> bool:
        """An override with no type of its own has that of the method which it overrides."""
        header = self.header(method)
        for parent in members.overridden(self, method)[:1]:
            assert method.receiver and parent.receiver
            binding = members.seen_from(method.receiver, parent.receiver)
            pairs = zip(self.header(parent).written, header.written)
            binding.update((theirs, ours.type) for theirs, ours in pairs if theirs and ours)
            header.function.result = settle(substitute(self.result(parent), binding))
            return True
        return False

    def complete(self, function: Function) -> Function:
        if function in self._unchecked:
            self._unchecked.remove(function)
            method = self.methods[function]
            sought, self.sought = self.sought, []
            try:
                self._define(method, bodiless="@extern" in function.marks)
                if method.definition.extent in self._refused:
                    raise self._refused[method.definition.extent]
            except CompileError as error:
                if "nested" in function.marks or function.library:
                    raise
                self.skip(method, error)
            finally:
                self.sought = sought
        return function

    def skip(self, method: Method, error: CompileError) -> None:
        function = self.header(method).function
        self.skipped[method] = error
        function.precondition = function.postcondition = function.measure = None
        try:
            self._define(method, bodiless=True, promises=False)
        except CompileError:
            self.uncallable.add(function)
        function.body = core.Prim("unknown", (), function.result, function.place)
        function.marks = function.marks - {"holds", "@opaque"} | {"skipped"}

    def _define(self, method: Method, bodiless: bool, promises: bool = True) -> None:
        """Check a function. Of a `bodiless` one, only the contract and what that may need."""
        function, scope, *_ = self.header(method)
        members.check_declaration(self, method)
        if isinstance(function.result, Unknown):
            self._inherit_result(method)
        function.body = core.Prim("unknown", (), function.result, function.place)
        if method.definition.body is None:
            if method.receiver is None and not bodiless:
                raise unsupported(f"the abstract function `{function.name}`", function.place)
            return
        statements, last, postconditions, starts = contracts.outline(method.definition.body)
        postconditions = postconditions if promises else []
        if bodiless:
            needed = [i + 1 for i, each in enumerate(statements) if contracts.requirement(each)]
            statements = statements[: max([0, *needed, *(seen for _, seen in postconditions)])]
        cuts = [*(seen for _, seen in postconditions), *(n for n in starts if n < len(statements))]
        steps, scopes = self._steps(statements, scope, cuts)
        own: Type = function.result
        if bodiless and isinstance(function.result, Unknown) and promises:
            function.result = own = settle(self.infer(last, scopes[len(statements)]).type)
            function.body = function.body._replace(type=own)
        elif not bodiless:
            value, own = self._returned(
                function, last, scopes[len(statements)], bool(postconditions)
            )
            function.body = blocks.wrap(steps, value)
        self._contract(function, steps)
        if postconditions:
            self._promise(
                function, own, [(each, steps[:n], scopes[n]) for each, n in postconditions]
            )
        if "val" in function.marks and _holds_array(function.result):
            raise unsupported("a `val` with an array, which any code may change,", function.place)

    def _steps(
        self, statements: Sequence[s.Statement], scope: Scope, cuts: Sequence[int]
    ) -> tuple[list[blocks.Step], dict[int, Scope]]:
        """Check nested blocks, which start at the `cuts`. Also returns the scope at each."""
        steps: list[blocks.Step] = []
        scopes = {0: scope}
        for end in sorted({*cuts, len(statements)}):
            found, scope = blocks.check_block(
                self, statements[len(steps) : end], scope, may_require=True
            )
            steps += found
            scopes[end] = scope
        return steps, scopes

    def _returned(
        self, function: Function, last: s.Expr, scope: Scope, ensured: bool
    ) -> tuple[Expr, Type]:
        """The result, and the type that an `ensuring` sees: the body's, before it is widened."""
        declared = function.result
        if isinstance(declared, Unknown):
            value = self.infer(last, scope)
            type_ = numbers.named_type(value)
            function.result = settle(INT if type_ == COUNT else type_)
            return self.adapt(value, function.result, scope, last.place), function.result
        if ensured and numbers.is_number(declared) and declared != INT and not function.library:
            try:
                value = self.infer(last, scope)
                own = resolve(value.type) if resolve(value.type) in BITS else declared
                return self.adapt(value, declared, scope, last.place), own
            except CompileError:
                pass
        value = self.infer(last, scope, declared)
        own = resolve(value.type)
        same = class_of(own) is class_of(declared) and not isinstance(own, Guess)
        return self.adapt(value, declared, scope, last.place), declared if same else guess(declared)

    def _contract(self, function: Function, steps: Sequence[blocks.Step]) -> None:
        required = [position for position, step in enumerate(steps) if step.requirement is not None]
        if required:
            if function.marks >= {"strict", "val"}:  # it runs at construction, with no caller
                raise unsupported("`require` inside a `val`", function.place)
            function.require(blocks.wrap(steps[: required[-1] + 1], TRUE, requirements=True))
        for position, step in enumerate(steps):
            if step.measure is not None:
                function.measure = blocks.wrap(steps[: position + 1], step.measure)

    def _promise(
        self,
        function: Function,
        own: Type,
        parts: Sequence[tuple[s.Ensuring, Sequence[blocks.Step], Scope]],
    ) -> None:
        result = self.local("res", function.result)
        narrower = numbers.is_number(own) and own != function.result
        seen = core.Prim("narrow", (result,), own) if narrower else result
        checks: Expr = NOTHING
        for ensuring, steps, scope in reversed(parts):
            checks = let(None, blocks.wrap(steps, self.claims(ensuring, scope, seen, own)), checks)
        function.postcondition = core.Lambda((result,), checks, UNIT)
        if len(parts) == 1 and contracts.is_holds(parts[0][0]):
            function.marks |= {"holds"}

    def claims(self, ensuring: s.Ensuring, scope: Scope, value: Expr, type_: Type) -> Expr:
        """The checks that an `ensuring` makes of a value."""
        condition, is_function = ensuring.condition, False
        if condition and _may_be_function(condition):
            test = Known(FUNCTION, (type_, BOOLEAN))
            is_function = class_of(self.infer(condition, scope, test).type) is FUNCTION
        written = contracts.postcondition(ensuring, is_function)
        checks = self.function(written, scope, Known(FUNCTION, (type_, UNIT)))
        assert isinstance(checks, core.Closure)
        result = checks.locals[0]
        return let(result, self.adapt(value, result.type, scope, ensuring.place), checks.body)


def _may_be_function(expr: s.Expr) -> bool:
    """Whether it is a name, or may be a partial application, as an operator's is not."""
    if not isinstance(expr, s.Apply):
        return isinstance(expr, s.Name | s.Member | s.TypeApply)
    return not isinstance(expr.function, s.Member) or expr.function.name[0].isalpha()


def _holds_array(type_: Type) -> bool:
    return any(cls.library and cls.name == "Array" for cls in contained_classes(type_))

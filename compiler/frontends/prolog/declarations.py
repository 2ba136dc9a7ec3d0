"""The built-in datatypes, and those of `:- type` directives."""

from collections.abc import Iterable
from copy import copy

from chcc.frontends.prolog.syntax import Compound, Node, Number, Variable, operands
from chcc.frontends.prolog.types import BOOLEAN, INTEGER, Applied, Family, Type, Unknown
from chcc.ir.diagnostics import CompileError, Note
from chcc.notation.prolog.functors import LIST, NIL, ZERO, Functor

_BASIC = {"int": INTEGER, "integer": INTEGER, "bool": BOOLEAN, "boolean": BOOLEAN}


class Declarations:
    def __init__(self, directives: list[Node]) -> None:
        element = Unknown()
        self.list = Family("list", (element,))
        self.list.constructors[Functor(NIL, 0)] = ()
        self.list.constructors[Functor(LIST, 2)] = (element, Applied(self.list, (element,)))
        self.builtin = (self.list, _product("pair", ","), _product("entry", "-"))
        self._families = {Functor(f.name, len(f.parameters)): f for f in self.builtin}
        self._aliases: dict[Functor, tuple[Compound, Node]] = {}
        self.families_of: dict[Functor, list[Family]] = {}
        bodies = [body for directive in directives if (body := self._name(directive))]
        for family, scope, alternatives in bodies:
            self._define(family, scope, alternatives)
        self.constructors = frozenset(self.families_of)
        self._enter(self.builtin)

    def extended(self, families: Iterable[Family]) -> "Declarations":
        other = copy(self)
        other.families_of = {functor: own.copy() for functor, own in self.families_of.items()}
        other._enter(families)
        return other

    def _enter(self, families: Iterable[Family]) -> None:
        for family in families:
            for constructor in family.constructors:
                self.families_of.setdefault(constructor, []).append(family)

    def _name(self, directive: Node) -> tuple[Family, dict[str, Type], list[Node]] | None:
        """Enter a type's name, so that declarations may refer to later ones."""
        match directive:
            case Compound("--->" | "==" as form, [Compound() as head, body]):
                pass
            case _:
                message = "expected a type such as `:- type tree ---> leaf ; node(tree, tree).`"
                raise CompileError("bad-type", message, directive.span)
        scope: dict[str, Type] = {a.name: Unknown() for a in head.args if isinstance(a, Variable)}
        if len(scope) < len(head.args):
            message = "the parameters of a type must be distinct variables"
            raise CompileError("bad-type", message, head.span)
        alternatives = operands(body, ";", "|")
        names = {part.name for part in alternatives if isinstance(part, Compound)}
        if (head.name, names) in (("list", {NIL, LIST}), ("bool", {"true", "false"})):
            return None  # some dialects spell out the built-in types
        known = self._families.get(head.functor)
        if head.functor in self._aliases or (known and known.span):
            raise CompileError("bad-type", f"type `{head.name}` is declared twice", head.span)
        if form == "==":
            self._aliases[head.functor] = (head, body)
            return None
        parameters = tuple(p for p in scope.values() if isinstance(p, Unknown))
        family = self._families[head.functor] = Family(head.name, parameters, span=head.span)
        return family, scope, alternatives

    def _define(self, family: Family, scope: dict[str, Type], alternatives: list[Node]) -> None:
        for part in alternatives:
            if isinstance(part, Number) and part.value == 0:
                part = Compound(ZERO, (), part.span)
            if not isinstance(part, Compound) or part.name in (NIL, LIST):
                raise CompileError("bad-type", "expected a constructor's name", part.span)
            if part.functor in family.constructors:
                raise CompileError("bad-type", f"`{part.functor}` is listed twice", part.span)
            fields = (self.type(operands(arg, "::")[-1], scope) for arg in part.args)
            family.constructors[part.functor] = tuple(fields)
            self.families_of.setdefault(part.functor, []).append(family)

    def type(self, node: Node, scope: dict[str, Type], expanding: tuple[Functor, ...] = ()) -> Type:
        """The type that `node` writes, where `scope` has its variables."""
        if isinstance(node, Variable) and node.name in scope:
            return scope[node.name]
        if not isinstance(node, Compound):
            raise CompileError("bad-type", "expected a type, or a parameter of one", node.span)
        args = tuple([self.type(arg, scope, expanding) for arg in node.args])
        if node.functor in expanding:
            raise CompileError("bad-type", f"`{node.name}` is an alias of itself", node.span)
        if node.functor in self._aliases:
            head, body = self._aliases[node.functor]
            inner = {p.name: arg for p, arg in zip(head.args, args) if isinstance(p, Variable)}
            return self.type(body, inner, (*expanding, node.functor))
        if node.functor in self._families:
            return Applied(self._families[node.functor], args)
        if node.functor in ((",", 2), ("-", 2)):
            return Applied(self.builtin[1 if node.name == "," else 2], args)
        if node.name in _BASIC and not args:
            return _BASIC[node.name]
        note = Note("the built-in types are int, bool, list(T) and pair(A,B)")
        name = node.functor if args else node.name
        raise CompileError("unknown-type", f"unknown type `{name}`", node.span, (note,))


def _product(name: str, constructor: str) -> Family:
    fields = (Unknown(), Unknown())
    return Family(name, fields, {Functor(constructor, 2): fields})

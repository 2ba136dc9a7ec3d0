"""Resolves the names in a term and checks its sorts."""

from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from chcc.frontends.smtlib.context import (
    UNSORTED,
    argument_sorts,
    first_sort,
    is_constructor,
    needs_context,
    settled,
    unsorted,
)
from chcc.frontends.smtlib.expressions import VARIABLE, Expr, Graph, run
from chcc.frontends.smtlib.reader import Form, name_of, spell
from chcc.frontends.smtlib.signature import REAL, Applied, Macro, Meaning, Member, Signature
from chcc.frontends.smtlib.theories import Application, coerce, constant
from chcc.ir.diagnostics import CompileError
from chcc.ir.sorts import BOOL, INT, Sort
from chcc.ir.terms import CONSTRUCT, QUANTIFIERS, SELECT, TEST


class Elaborator:
    """Reads the terms of one command. `implicit` holds the variables of `declare-var`."""

    def __init__(self, signature: Signature, implicit: Mapping[str, Expr] | None = None) -> None:
        self._signature = signature
        self._implicit = implicit or {}
        self._graph = Graph()
        self._scope: dict[str, Expr] = {}
        self._expansions: dict[tuple[Expr, tuple[Expr, ...]], Expr] = {}
        self.labels: list[tuple[str, Expr]] = []  # the terms that are `:named`

    def term(
        self, form: Form, index: int, sort: Sort, scope: Mapping[str, Expr] | None = None
    ) -> Expr:
        """The term at `index`, which must be of `sort`."""
        with self._bound(scope or {}):
            term = coerce(self._graph, settled(run(self._term(form, index)), sort), sort)
        self._check(term, sort, form, index)
        return term

    def variables(self, binders: Form) -> dict[str, Expr]:
        """Fresh variables for a list of `(name sort)`."""
        found: dict[str, Expr] = {}
        for binder in binders.forms("a variable and its sort"):
            binder.expect(len(binder) == 2, "`(variable sort)`")
            symbol = _new(binder, 0, found)
            sort = self._signature.sort(binder, 1)
            found[symbol] = Expr(VARIABLE, (), sort, binder, name_of(symbol))
        return found

    @contextmanager
    def _bound(self, names: Mapping[str, Expr]) -> Iterator[None]:
        hidden = {symbol: self._scope[symbol] for symbol in names if symbol in self._scope}
        self._scope.update(names)
        yield
        for symbol in names:
            del self._scope[symbol]
        self._scope.update(hidden)

    def _check(self, term: Expr, sort: Sort, form: Form, index: int) -> None:
        if term.sort != sort:
            wanted, found = self._signature.show(sort), self._signature.show(term.sort)
            raise form.error("sort-mismatch", f"expected {wanted}, but this is {found}", index)

    def _term(self, outer: Form, index: int) -> Generator[Any, Any, Expr]:
        form = outer[index] if index < len(outer) else None
        if isinstance(form, str):
            return self._atom(outer, index)
        if not form:
            raise outer.error("syntax", "expected a term", index)
        head = form[0]
        if head == "let":
            return (yield from self._let(form))
        if head in QUANTIFIERS:
            return (yield from self._quantifier(form))
        if head == "match":
            return (yield from self._match(form))
        if head == "!":
            return (yield from self._annotation(form))
        if head in ("as", "_"):
            return self._qualified(form, form, [])
        if head == "lambda":
            return (yield from self._lambda(form))
        args = []
        for position in range(1, len(form)):
            if isinstance(form[position], str):
                args.append(self._atom(form, position))
            else:
                args.append((yield self._term(form, position)))
        if any(arg.sort is UNSORTED for arg in args):
            return self._with_unsorted(form, args, None, may_wait=True)
        return self._application(form, args, None)

    def _with_unsorted(
        self, form: Form, args: list[Expr], sort: Sort | None, may_wait: bool = False
    ) -> Expr:
        """An application to something like a bare `nil`, which takes its sort from its place."""
        wanted = argument_sorts(self._signature, form, args, sort)
        if may_wait and any(a.sort is UNSORTED and not s for a, s in zip(args, wanted)):
            meanings = self._signature.symbols.get(form[0], ()) if isinstance(form[0], str) else ()
            if form[0] == "ite" or any(is_constructor(meaning) for meaning in meanings):
                return unsorted(form, partial(self._with_unsorted, form, args))
        return self._application(form, list(map(settled, args, wanted)), sort)

    def _application(self, form: Form, args: list[Expr], sort: Sort | None) -> Expr:
        head = form[0]
        if isinstance(head, Form):
            return self._qualified(head, form, args)
        if head in self._scope and head not in self._signature.symbols:
            applied = Application(self._signature, self._graph, form, args).named(head)
            if applied is None:
                raise form.error("sort-mismatch", f"`{head}` is a variable, not a function", 0)
            return applied
        return self._apply(form.symbol(0, "a function"), form, 0, args, sort)

    def _atom(self, form: Form, index: int) -> Expr:
        atom = form[index]
        found = self._scope.get(atom) or self._implicit.get(atom)
        # To the standard `-5` is a symbol. It is a number only if the script gives it no meaning.
        if not found and not (atom[0] == "-" and atom in self._signature.symbols):
            found = constant(atom, form, index)
        if found:
            return found
        symbol = form.symbol(index, "a term")
        if needs_context(self._signature.symbols.get(symbol, ())):
            return unsorted(form, partial(self._apply, symbol, form, index, []))
        return self._apply(symbol, form, index, [], None)

    def _let(self, form: Form) -> Generator[Any, Any, Expr]:
        form.expect(len(form) == 3, "`(let (bindings) term)`")
        values: dict[str, Expr] = {}
        for binding in form.form(1, "bindings").forms("a name and its value"):
            binding.expect(len(binding) == 2, "`(name term)`")
            symbol = _new(binding, 0, values)
            values[symbol] = yield self._term(binding, 1)
        with self._bound(values):
            body: Expr = yield self._term(form, 2)
        return body

    def _quantifier(self, form: Form) -> Generator[Any, Any, Expr]:
        form.expect(len(form) == 3, f"`({form[0]} (variables) formula)`")
        variables = self.variables(form.form(1, "variables"))
        with self._bound(variables):
            body = settled((yield self._term(form, 2)))
        self._check(body, BOOL, form, 2)
        if not variables:
            return body
        return self._graph.node(form[0], (*variables.values(), body), BOOL, form)

    def _lambda(self, form: Form) -> Generator[Any, Any, Expr]:
        raise form.error("unsupported", "a Horn clause cannot use `lambda`")

    def _annotation(self, form: Form) -> Generator[Any, Any, Expr]:
        term = settled((yield self._term(form, 1)))
        form.expect(len(form) == 2 or form[2][:1] == ":", "`(! term :attribute ...)`")
        for index in range(2, len(form)):
            if form[index] == ":named":
                label = form.symbol(index + 1)
                if label[0] == "-" and constant(label, form, index + 1):
                    message = f"this label would make `{label}` a symbol, and no longer a number"
                    raise form.error("ambiguous", message, index + 1)
                self.labels.append((label, term))
        return term

    def _match(self, form: Form) -> Generator[Any, Any, Expr]:
        subject = settled((yield self._term(form, 1)))
        if subject.sort.kind != "data":
            raise form.error("sort-mismatch", "`match` needs a value of a datatype", 1)
        form.expect(len(form) == 3, "`(match term (cases))`")
        cases: list[tuple[str | None, Expr, Form]] = []
        for case in form.form(2, "cases").forms("a pattern and a term"):
            case.expect(len(case) == 2, "`(pattern term)`")
            constructor, names = self._pattern(case, subject)
            with self._bound(names):
                cases.append((constructor, (yield self._term(case, 1)), case))
        arms: dict[str | None, Expr] = {}
        sort = first_sort(value for _, value, _ in cases)
        for constructor, value, case in cases:
            value = settled(value, sort)
            self._check(value, sort := sort or value.sort, case, 1)
            if None not in arms:
                arms.setdefault(constructor, value)
        for other in self._signature.datatypes[subject.sort].constructors:
            if None not in arms and other.name not in arms:
                raise form.error("incomplete-match", f"this `match` has no case for `{other.name}`")
        _, result = arms.popitem()
        for name, value in reversed(arms.items()):
            test = self._graph.node(f"{TEST}{name}", (subject,), BOOL, form)
            result = self._graph.node("ite", (test, value, result), value.sort, form)
        return result

    def _pattern(self, case: Form, subject: Expr) -> tuple[str | None, dict[str, Expr]]:
        """The constructor that a case takes, or `None` for any, and the names that it binds."""
        family, _ = self._signature.origin[subject.sort]
        pattern = case[0] if isinstance(case[0], Form) else case
        symbol = "_" if case[0] == "_" else pattern.symbol(0, "a pattern")
        if symbol not in family.constructors:
            if pattern is case:
                return None, {symbol: subject}
            message = f"`{symbol}` is not a constructor of `{family.symbol}`"
            raise pattern.error("sort-mismatch", message, 0)
        constructor = self._signature.datatypes[subject.sort].constructor(name_of(symbol))
        count = len(constructor.fields)
        given = 0 if pattern is case else len(pattern) - 1
        pattern.expect(given == count, f"{count} variables after `{symbol}`")
        names: dict[str, Expr] = {}
        for position in range(count):
            if pattern[position + 1] != "_":
                name = _new(pattern, position + 1, names)
                names[name] = self._select(constructor.name, position, subject, pattern)
        return constructor.name, names

    def _select(self, constructor: str, position: int, subject: Expr, form: Form) -> Expr:
        field = self._signature.datatypes[subject.sort].constructor(constructor).fields[position]
        return self._graph.node(f"{SELECT}{position}:{constructor}", (subject,), field.sort, form)

    def _qualified(self, head: Form, form: Form, args: list[Expr]) -> Expr:
        """Apply `(as name sort)` or `(_ name index...)`."""
        if head[:2] == ["_", "is"]:
            head.expect(len(head) == 3, "`(_ is constructor)`")
            named = head[2] if isinstance(head[2], Form) else head  # Z3: (_ is (nil () List))
            symbol = named.symbol(2 if named is head else 1 if named[:1] == ["as"] else 0)
            if test := self._test(symbol, args, form):
                return test
            message = f"expected one argument, of a datatype with the constructor `{symbol}`"
            raise form.error("sort-mismatch", message)
        if head[:1] == ["_"]:
            return Application(self._signature, self._graph, form, args).indexed(head)
        head.expect(head[:1] == ["as"] and len(head) == 3, "a function")
        symbol, sort = head.symbol(1), self._signature.sort(head, 2)
        if symbol == "const" and sort.kind == "array":
            return Application(self._signature, self._graph, form, args).constant_array(sort)
        if not args and (symbol in self._scope or symbol in self._implicit):
            term = settled(self._atom(head, 1), sort)
        else:
            term = self._apply(symbol, form, 1 if head is form else 0, args, sort)
        self._check(term, sort, head, 1)
        return term

    def _test(self, symbol: str, args: Sequence[Expr], form: Form) -> Expr | None:
        family, _ = self._signature.origin.get(args[0].sort if args else BOOL, (None, ()))
        if len(args) == 1 and family and symbol in family.constructors:
            return self._graph.node(TEST + name_of(symbol), (args[0],), BOOL, form)
        return None

    def _apply(self, symbol: str, form: Form, at: int, args: list[Expr], sort: Sort | None) -> Expr:
        meanings = self._signature.symbols.get(symbol, ())
        for coercing in (False, True) if meanings else ():
            fitting = [
                term
                for meaning in meanings
                if (term := self._instance(meaning, symbol, form, args, sort, coercing))
                and sort in (None, term.sort)
            ]
            if len(fitting) > 1:
                raise _ambiguous(symbol, form)
            if fitting:
                return fitting[0]
        if args or (form[0] == symbol and at == 0 and len(form) == 1):
            term = Application(self._signature, self._graph, form, args).named(symbol)
            if term is None and name_of(symbol).startswith("is-"):
                term = self._test(spell(name_of(symbol)[3:]), args, form)
            if term:
                return term
        if not meanings:
            raise form.error("undeclared", f"unknown symbol `{symbol}`", at)
        raise self._misfit(meanings[-1], symbol, form, at, args)

    def _instance(
        self,
        meaning: Meaning,
        symbol: str,
        form: Form,
        args: list[Expr],
        sort: Sort | None,
        coercing: bool,
    ) -> Expr | None:
        """The application under one meaning of its symbol, if the arguments fit that."""
        if isinstance(meaning, Member):
            if meaning.position is None:
                return self._construct(meaning, form, args, sort, coercing)
            family, _ = self._signature.origin.get(args[0].sort if args else BOOL, (None, ()))
            if family is not meaning.family or len(args) != 1:
                return None
            return self._select(name_of(meaning.constructor), meaning.position, args[0], form)
        fitted = self._fit(args, meaning.domain, coercing)
        if fitted is None:
            return None
        if isinstance(meaning, Macro):
            if (meaning.body, fitted) not in self._expansions:
                expansion = self._graph.instantiate(
                    meaning.body, dict(zip(meaning.parameters, fitted))
                )
                self._expansions[meaning.body, fitted] = expansion
            return self._expansions[meaning.body, fitted]
        if meaning.op is None:
            kind = "function" if args else "constant"
            message = f"`{symbol}` is an uninterpreted {kind}, and only predicates may be unknown"
            raise form.error("not-horn", message, form.index(symbol) if symbol in form else None)
        return self._graph.node(meaning.op, fitted, meaning.sort, form)

    def _construct(
        self, member: Member, form: Form, args: list[Expr], sort: Sort | None, coercing: bool
    ) -> Expr | None:
        signature, family = self._signature, member.family
        shapes = [shape for _, shape in family.constructors[member.constructor]]
        own = Applied(family, tuple(range(family.arity)))
        found: dict[int, Sort] = {}
        if len(args) != len(shapes) or (sort and not signature.infer(own, sort, found)):
            return None
        for shape, arg in zip(shapes, args) if family.arity else ():
            if not signature.infer(shape, arg.sort, found) and arg.sort != INT:
                return None
        if len(found) < family.arity:  # like Z3, take the one instance that is in use
            options = [s for s in signature.datatypes if signature.infer(own, s, dict(found))]
            if len(options) != 1:
                raise _ambiguous(member.constructor, form)
            signature.infer(own, options[0], found)
        sort = signature.ground(own, [found[n] for n in range(family.arity)], form)
        constructor = signature.datatypes[sort].constructor(name_of(member.constructor))
        fitted = self._fit(args, [field.sort for field in constructor.fields], coercing)
        if fitted is None:
            return None
        return self._graph.node(CONSTRUCT + constructor.name, fitted, sort, form)

    def _fit(
        self, args: list[Expr], domain: Sequence[Sort], coercing: bool
    ) -> tuple[Expr, ...] | None:
        if coercing and REAL in domain and len(args) == len(domain):
            args = [coerce(self._graph, arg, sort) for arg, sort in zip(args, domain)]
        return tuple(args) if [arg.sort for arg in args] == list(domain) else None

    def _misfit(
        self, meaning: Meaning, symbol: str, form: Form, at: int, args: list[Expr]
    ) -> CompileError:
        show = self._signature.show
        if not isinstance(meaning, Member):
            arity, wanted = len(meaning.domain), f"takes ({' '.join(map(show, meaning.domain))})"
        elif meaning.position is None:
            arity = len(meaning.family.constructors[meaning.constructor])
            wanted = f"constructs a `{meaning.family.symbol}`"
        else:
            arity, wanted = 1, f"selects from a `{meaning.family.symbol}`"
        if len(args) != arity:
            message = f"`{symbol}` has arity {arity}, but is given {len(args)}"
            return form.error("arity-mismatch", message, at)
        given = " ".join(show(arg.sort) for arg in args)
        return form.error("sort-mismatch", f"`{symbol}` {wanted}, but is given ({given})", at)


def _new(form: Form, index: int, taken: Mapping[str, Expr]) -> str:
    symbol = form.symbol(index, "a variable")
    if symbol in taken:
        raise form.error("redeclared", f"`{symbol}` is bound twice", index)
    return symbol


def _ambiguous(symbol: str, form: Form) -> CompileError:
    message = f"the sort of `{symbol}` is ambiguous here; write `(as {symbol} sort)`"
    return form.error("ambiguous", message, form.index(symbol) if symbol in form else None)

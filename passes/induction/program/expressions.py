"""Nested terms over functions and constructors, which is how equations are easiest to guess."""

from collections.abc import Iterator
from itertools import islice

from chcc.ir.builder import BlockBuilder
from chcc.ir.module import Call, Clause
from chcc.ir.sorts import Sort
from chcc.ir.terms import CONSTRUCT, App, Lit, Term, Var, apply, not_
from chcc.passes.induction.guessing.conjectures import stem
from chcc.passes.induction.program.functions import Function, Functions
from chcc.passes.smt import FUNCTION


def result(function: Function, position: int, inputs: tuple[Term, ...]) -> App:
    """The argument at `position` of the call on `inputs`."""
    return App(f"{FUNCTION}{position}:{function.name}", inputs, function.sorts[position])


def callee(term: Term) -> tuple[str, int] | None:
    """The function and the position of a `result`."""
    if not isinstance(term, App) or not term.op.startswith(FUNCTION):
        return None
    position, _, name = term.op[len(FUNCTION) :].partition(":")
    return name, int(position)


def subterms(term: Term) -> Iterator[Term]:
    yield term
    for arg in term.args if isinstance(term, App) else ():
        yield from subterms(arg)


def called(term: Term) -> list[str]:
    """The functions in a term, with repeats."""
    return [found[0] for part in subterms(term) if (found := callee(part))]


def weight(term: Term) -> int:
    return sum(1 for _ in subterms(term))


def is_flat(term: Term) -> bool:
    """Whether no argument is itself an application."""
    return not any(isinstance(part, App) for part in islice(subterms(term), 1, None))


def is_instance(term: Term, pattern: Term, binding: dict[Var, Term]) -> bool:
    if isinstance(pattern, Var):
        return pattern.sort == term.sort and binding.setdefault(pattern, term) == term
    if isinstance(pattern, Lit) or not isinstance(term, App):
        return term == pattern
    return (term.op, term.sort, len(term.args)) == (
        pattern.op,
        pattern.sort,
        len(pattern.args),
    ) and all(is_instance(arg, part, binding) for arg, part in zip(term.args, pattern.args))


def flatten(formula: Term, subject: Term, functions: Functions) -> tuple[Clause, int]:
    """The lemma that a formula holds, and the position of the call that gives `subject`."""
    block = Block(functions)
    block.value(subject)
    position = len(block.builder.calls) - 1
    return block.clause(not_(formula)), position


class Block:
    """Flattens terms, each once."""

    def __init__(self, functions: Functions) -> None:
        self.builder = BlockBuilder()
        self._functions = functions
        self._values: dict[Term, Term] = {}

    def clause(self, formula: Term) -> Clause:
        """The headless clause whose body is the formula."""
        builder = self.builder
        builder.require(self.value(formula))
        return Clause(
            None, tuple(builder.matches), tuple(builder.calls), tuple(builder.constraints)
        )

    def value(self, term: Term) -> Term:
        if term not in self._values:
            self._values[term] = self._lower(term)
        return self._values[term]

    def _lower(self, term: Term) -> Term:
        if not isinstance(term, App):
            return term if isinstance(term, Lit) else self._fresh(term.sort)
        args = tuple(map(self.value, term.args))
        if found := callee(term):
            function = self._functions[found[0]]
            named = {
                i: self.builder.name(arg, function.sorts[i])
                for i, arg in zip(function.inputs, args)
            }
            for position in function.outputs:
                named[position] = self._fresh(function.sorts[position])
                self._values[result(function, position, term.args)] = named[position]
            self.builder.calls.append(Call(function.name, tuple(named[i] for i in sorted(named))))
            return named[found[1]]
        if term.op.startswith(CONSTRUCT):
            name, subject = term.op[len(CONSTRUCT) :], self._fresh(term.sort)
            constructor = self._functions.theory.datatypes[term.sort].constructor(name)
            self.builder.match(subject, constructor, args)
            return subject
        return apply(term.op, args, term.sort)

    def _fresh(self, sort: Sort) -> Var:
        return self.builder.variable(stem(sort), sort)

"""Nested terms over functions and constructors, which is how equations are easiest to guess."""

from collections import Counter

from chcc.ir.builder import BlockBuilder
from chcc.ir.module import Call, Clause, Predicate
from chcc.ir.sorts import Sort
from chcc.ir.terms import CONSTRUCT, App, Lit, Term, Var, apply, not_
from chcc.passes.analysis.calls import call_of, call_term
from chcc.passes.induction.program.functions import Function, Functions


def result(function: Function, position: int, inputs: tuple[Term, ...]) -> App:
    """The argument at `position` of the call on `inputs`."""
    return call_term(function.name, position, inputs, function.sorts[position])


def with_arg(term: App, place: int, arg: Term) -> App:
    return term._replace(args=(*term.args[:place], arg, *term.args[place + 1 :]))


def is_flat(term: Term) -> bool:
    """Whether no argument is itself an application."""
    return not isinstance(term, App) or not any(isinstance(arg, App) for arg in term.args)


def is_instance(term: Term, pattern: Term) -> bool:
    """Whether some values of the pattern's variables make it the term."""
    return _matches(term, pattern, {})


def _matches(term: Term, pattern: Term, binding: dict[Var, Term]) -> bool:
    if isinstance(pattern, Var):
        return pattern.sort == term.sort and binding.setdefault(pattern, term) == term
    if isinstance(pattern, Lit) or not isinstance(term, App):
        return term == pattern
    alike = term.op == pattern.op and term.sort == pattern.sort
    if not alike or len(term.args) != len(pattern.args):
        return False
    return all(_matches(arg, part, binding) for arg, part in zip(term.args, pattern.args))


def renamed(term: Term, share: bool) -> Term:
    """With variables numbered by sort. Unless they `share`, each occurrence gets its own."""
    count = Counter[Sort]()
    renaming: dict[Var, Var] = {}

    def rename(term: Term) -> Term:
        if isinstance(term, App):
            return App(term.op, tuple(map(rename, term.args)), term.sort)
        if isinstance(term, Var):
            if not share or term not in renaming:
                renaming[term] = Var(f"{term.sort.name}#{count[term.sort]}", term.sort)
                count[term.sort] += 1
            return renaming[term]
        return term

    return rename(term)


def numbered(term: App) -> App:
    """With a variable of its own at each leaf."""
    linear = renamed(term, share=False)
    assert isinstance(linear, App)
    return linear


def stem(sort: Sort) -> str:
    """What to call a variable: `L` for a list, `T` for a tree."""
    initial = sort.name[0].upper() if sort.name[0].isascii() and sort.name[0].isalpha() else "X"
    return {"int": "N", "bool": "B", "data": initial}.get(sort.kind, "X")


def as_lemma(formula: Term, subject: Term, functions: Functions) -> tuple[Clause, int]:
    """The lemma that a formula holds, and the position of the call that gives `subject`."""
    block = Block(functions)
    block.value(subject)
    position = len(block.builder.calls) - 1
    return block.clause(not_(formula)), position


class Block:
    """Flattens terms into the body of a clause, each term once. They may call a `new` predicate."""

    def __init__(self, functions: Functions, new: Predicate | None = None) -> None:
        self.builder = BlockBuilder()
        self._functions = functions
        self._new = new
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
        if found := call_of(term):
            name = found[0]
            callee = self._new if self._new and self._new.name == name else self._functions[name]
            sorts, inputs = callee.sorts, callee.inputs or ()
            named = {i: self.builder.name(arg, sorts[i]) for i, arg in zip(inputs, args)}
            for position in (position for position in range(len(sorts)) if position not in inputs):
                named[position] = self._fresh(sorts[position])
                self._values[call_term(name, position, term.args, sorts[position])] = named[
                    position
                ]
            self.builder.calls.append(Call(name, tuple(named[i] for i in sorted(named))))
            return named[found[1]]
        if term.op.startswith(CONSTRUCT):
            name, subject = term.op[len(CONSTRUCT) :], self._fresh(term.sort)
            constructor = self._functions.theory.datatypes[term.sort].constructor(name)
            self.builder.match(subject, constructor, args)
            return subject
        return apply(term.op, args, term.sort)

    def _fresh(self, sort: Sort) -> Var:
        return self.builder.variable(stem(sort), sort)

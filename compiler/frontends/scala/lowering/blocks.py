"""Collects the instructions of one procedure, each under the conditions that lead to it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from chcc.ir import terms
from chcc.ir.procedures import Assume, Block, Check, Instruction, Invoke, Let, Role, operands
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import CONSTRUCT, TRUE, App, Term, Var


class BlockBuilder:
    def __init__(self, numbers: Iterator[int], built: dict[Term, App] | None = None) -> None:
        self.numbers = numbers
        self.guard: Term = TRUE
        self.instructions: list[Instruction] = []
        self.built: dict[Term, App] = dict(built or {})  # the variables that name a constructor
        self._names: dict[Term, Var] = {}
        self._serving: dict[int, Term] = {}
        self._lemma_calls: set[int] = set()

    def variable(self, hint: str, sort: Sort) -> Var:
        return Var(f"{hint}${next(self.numbers)}", sort)

    def name(self, term: Term) -> Term:
        """A literal or a variable that equals the term, so that it is cheap to share."""
        if not isinstance(term, App):
            return term
        if term not in self._names:
            variable = self._names[term] = self.variable("v", term.sort)
            self.instructions.append(Let(variable, term))
            if term.op.startswith(CONSTRUCT):
                self.built[variable] = term
        return self._names[term]

    @contextmanager
    def under(self, condition: Term) -> Iterator[None]:
        outer = self.guard
        self.guard = self.name(terms.and_(outer, condition))
        try:
            yield
        finally:
            self.guard = outer

    @contextmanager
    def probing(self) -> Iterator[None]:
        """For code that might be run here, but is not."""
        start = len(self.instructions)
        with self.under(self.variable("tried", BOOL)):
            yield
        for position, each in enumerate(self.instructions[start:], start):
            if not isinstance(each, Let):
                self.instructions[position] = each._replace(role="probe")

    def invoke(self, procedure: str, args: Iterable[Term], sort: Sort, lemma: bool = False) -> Var:
        """A call of a `lemma` is a hint, even if its result is used."""
        result = self.variable("r", sort)
        if lemma:
            self._lemma_calls.add(len(self.instructions))
        self.instructions.append(Invoke(self.guard, procedure, tuple(args), (result,)))
        return result

    def serve(self, position: int, value: Term) -> None:
        """Let the fact at a position count towards the procedure's value if this value does."""
        self._serving[position] = value

    def reveal(self, result: Term) -> None:
        for position, each in enumerate(self.instructions):
            if isinstance(each, Invoke) and result in each.results:
                self.instructions[position] = each._replace(reveals=True)

    def history(self) -> Block:
        """What has happened by now, as the context of code that is defined here."""
        facts = (
            Assume(each.guard, each.condition, (each.goal,)) if isinstance(each, Check) else each
            for each in self.finish((), self.guard)
        )
        return (*facts, Assume(TRUE, self.guard))

    def finish(self, values: Iterable[Term], *others: Term) -> Block:
        """The instructions, each with the role that it turns out to have for these values."""
        roles: dict[Term, Role] = dict.fromkeys(terms.variables(*others), "check")
        roles.update(dict.fromkeys(terms.variables(*values), "value"))
        block = self.instructions.copy()
        for position, each in reversed(list(enumerate(block))):
            if isinstance(each, Let):
                role = roles.get(each.variable, "hint")
            elif each.role == "probe":
                continue
            elif isinstance(each, Invoke):
                role = roles.get(each.results[0], "hint")
                block[position] = each._replace(
                    role="hint" if position in self._lemma_calls else role
                )
            else:
                role = each.role
                if position in self._serving:
                    role = "value" if roles.get(self._serving[position]) == "value" else "check"
                block[position] = each._replace(role=role)
                if isinstance(each, Check) or each.needs:
                    role = "check"  # the fact is known without the calls that it mentions
            for variable in terms.variables(*operands(each)):
                if role != "hint" and roles.get(variable) != "value":
                    roles[variable] = role
        return tuple(block)

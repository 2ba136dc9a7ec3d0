"""One case of a proof under way: a body to refute, and the rules that led to it.

Unfolded calls stay in the body, so that a lemma matches a term in any of its forms.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from chcc.ir.module import Origin
from chcc.ir.sorts import Sort
from chcc.ir.terms import FALSE, Term, Var, construct
from chcc.passes.induction.search.facts import Facts
from chcc.passes.kernel.body import Atom, Body
from chcc.passes.kernel.rules import Rewriter
from chcc.passes.kernel.steps import AddCall, AddValue, Deduce, Rule, Script, Unfold

Instance = tuple[str, tuple[Term, ...]]  # a lemma, and the values of its variables
_HUGE = 500  # matches, calls and constraints
_ABSURD = Script((Deduce(FALSE),))


class _Detour(NamedTuple):
    """A rule with several cases, of which all but one are absurd."""

    rule: Rule
    cases: int
    survivor: int


class Subgoal:
    def __init__(self, body: Body) -> None:
        self.body = body
        self.unfolded: dict[Atom, frozenset[Origin]] = {}  # each with the origins it passed on
        self.rewritten: set[Atom] = set()  # calls that an equation gave a simpler form
        self.instances: set[Instance] = set()
        self.guessed = Counter[str]()  # for each hypothesis, the instances that added calls
        self.injected: frozenset[str] = (
            frozenset()
        )  # the lemmas and hypotheses used on the way here
        self.split_on: frozenset[str] = frozenset()  # the functions whose clauses made the cases
        self._trail: list[Rule | _Detour] = []
        self._rewriter = Rewriter("")
        self._facts: Facts | None = None

    @property
    def closed(self) -> bool:
        return self.body.void

    @property
    def is_huge(self) -> bool:
        """Whether it is too large to work on: the cost of a step grows with the body."""
        body = self.body
        return not body.void and len(body.shapes) + len(body.calls) + len(body.constraints) > _HUGE

    @property
    def facts(self) -> Facts:
        if self._facts is None or self._facts.constraints != list(self.body.constraints):
            self._facts = Facts(self.body)
        return self._facts

    def pending(self) -> list[Atom]:
        """The calls that are neither unfolded nor rewritten: the normal form."""
        return [a for a in self.body.calls if a not in self.unfolded and a not in self.rewritten]

    def folded(self) -> list[Atom]:
        """The calls that are not unfolded. They say all that the body says."""
        return [atom for atom in self.body.calls if atom not in self.unfolded]

    def apply(self, rule: Rule) -> None:
        """Apply a rule that has at most one case."""
        if not self.closed:
            self._trail.append(rule)
            cases = self._rewriter.apply(self.body, rule)
            assert len(cases) <= 1
            self._become(cases)

    def narrow(self, rule: Rule) -> bool:
        """Apply a rule if all its cases but one are plainly absurd."""
        cases = self._rewriter.apply(self.body.copy(), rule)
        alive = [n for n, case in enumerate(cases) if len(cases) == 1 or not Facts(case).void]
        if len(alive) > 1:
            return False
        survivor = alive[0] if alive else 0
        self._trail.append(_Detour(rule, len(cases), survivor) if len(cases) > 1 else rule)
        self._become(cases[survivor : survivor + 1])
        return True

    def cases(self, rule: Rule) -> "list[Subgoal]":
        """The cases of a rule, leaving this subgoal as it is."""
        children = list(map(Subgoal, self._rewriter.apply(self.body.copy(), rule)))
        for child in children:
            child.injected, child.split_on = self.injected, self.split_on
            child.unfolded = self.unfolded.copy()
            if isinstance(rule, Unfold):
                atom = rule.predicate, rule.args
                child.unfolded[atom] = self.body.calls[atom]
                child.split_on = self.split_on | {rule.predicate}
            child.rewritten = self.rewritten.copy()
            child.instances = self.instances.copy()
        return children

    def close(self) -> None:
        self.apply(Deduce(FALSE))

    def call(self, predicate: str, inputs: tuple[Var, ...]) -> tuple[Var, ...]:
        """The arguments of a total function's call on `inputs`, added if it is missing."""
        inputs = self.found(inputs)
        if args := self.body.result(predicate, inputs):
            return args
        self.apply(AddCall(predicate, inputs))
        return self._rewriter.added

    def value(self, term: Term, sort: Sort) -> Var:
        """A variable equal to `term`, which must lie in `sort`."""
        if isinstance(term, Var) and term.sort == sort:
            return term
        self.apply(AddValue(term, sort))
        return self._rewriter.added[0]

    def construct(self, sort: Sort, constructor: str, fields: tuple[Var, ...]) -> Var:
        fields = self.found(fields)
        built = self.body.built(sort, constructor, fields)
        return built or self.value(construct(sort, constructor, fields), sort)

    def found(self, args: Iterable[Var]) -> tuple[Var, ...]:
        return tuple(map(self.body.find, args))

    def refresh(self) -> None:
        """Bring the marks up to date with the variables that were merged."""
        calls = self.body.calls
        for atom in [atom for atom in self.unfolded if atom not in calls]:
            origins, current = self.unfolded.pop(atom), (atom[0], self.found(atom[1]))
            self.unfolded[current] = origins | self.unfolded.get(current, origins)
        if not calls.keys() >= self.rewritten:
            self.rewritten = {(name, self.found(args)) for name, args in self.rewritten}
        find = self.body.find
        self.instances = {
            (name, tuple([find(v) if isinstance(v, Var) else v for v in values]))
            for name, values in self.instances
        }

    def script(self, rule: Rule | None = None, cases: Sequence[Script] = ()) -> Script:
        """The proof of this subgoal: what was applied, then `rule` and its `cases`."""
        script = Script((rule,), tuple(cases)) if rule else Script()
        if len(cases) == 1:
            script = Script((*script.rules, *cases[0].rules), cases[0].cases)
        for entry in reversed(self._trail):
            if isinstance(entry, _Detour):
                branches = (script if n == entry.survivor else _ABSURD for n in range(entry.cases))
                script = Script((entry.rule,), tuple(branches))
            else:
                script = Script((entry, *script.rules), script.cases)
        return script

    def _become(self, cases: list[Body]) -> None:
        if cases:
            self.body = cases[0]
        else:
            self.body.void = True

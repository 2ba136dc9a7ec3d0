"""One case of a proof under way: a body to refute, and the rules that led to it.

Unfolded calls stay in the body, so that a lemma matches a term in any of its forms.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from chcc.ir.module import Origin
from chcc.ir.terms import FALSE, App, Term, Var
from chcc.passes.draft import Draft
from chcc.passes.induction.search.facts import Facts, Memo
from chcc.passes.kernel.body import Atom, Body
from chcc.passes.kernel.steps import Deduce, Rule, Script, Unfold

Instance = tuple[str, tuple[Term, ...]]  # a lemma, and the values of its variables

_ABSURD = Script((Deduce(FALSE),))


class _Detour(NamedTuple):
    """Rules that end in several cases, of which all but one are absurd."""

    rules: tuple[Rule, ...]
    cases: int
    survivor: int


class Subgoal(Draft):
    """A draft that never branches: a split makes new subgoals, so that another can be tried."""

    def __init__(self, body: Body, memo: Memo) -> None:
        super().__init__(body)
        self.unfolded: dict[Atom, frozenset[Origin]] = {}  # each with the origins it passed on
        self.rewritten: set[Atom] = set()  # calls that an equation gave a simpler form
        self.instances: set[Instance] = set()  # those that were injected, or would say nothing
        self.guessed = Counter[str]()  # for each hypothesis, the instances that added calls
        self.injected = frozenset[str]()  # the lemmas and hypotheses used on the way here
        self.split_on = frozenset[str]()  # the functions whose clauses made the cases
        self._detours: list[_Detour] = []  # they come before `rules`
        self._memo = memo
        self._facts: Facts | None = None

    @property
    def closed(self) -> bool:
        return self.cases is not None

    def exceeds(self, parts: int) -> bool:
        """Whether it is open, and has more matches, calls and constraints."""
        size = len(self.body.shapes) + len(self.body.calls) + len(self.body.constraints)
        return size > parts and not self.closed

    @property
    def facts(self) -> Facts:
        if self._facts is None or self._facts.constraints != list(self.body.constraints):
            self._facts = Facts(self.body, self._memo)
        return self._facts

    def pending(self) -> list[Atom]:
        """The calls that are neither unfolded nor rewritten: the normal form."""
        return [a for a in self.body.calls if a not in self.unfolded and a not in self.rewritten]

    def folded(self) -> list[Atom]:
        """The calls that are not unfolded. They say all that the body says."""
        return [atom for atom in self.body.calls if atom not in self.unfolded]

    def apply_if_determinate(self, rule: Rule) -> bool:
        """Apply a rule if all its cases but one are plainly absurd."""
        cases = self.rewriter.apply(self.body.copy(), rule)
        survivor = 0
        if len(cases) > 1:
            alive = [n for n, case in enumerate(cases) if not Facts(case, self._memo).void]
            if len(alive) > 1:
                return False
            survivor = alive[0] if alive else 0
            self._detours.append(_Detour((*self.rules, rule), len(cases), survivor))
            self.rules = []
        else:
            self.rules.append(rule)
        if cases:
            self.body = cases[survivor]
        else:
            self.cases = []
        return True

    def split(self, rule: Rule) -> "list[Subgoal]":
        """The cases of a rule, leaving this subgoal as it is."""
        children = [Subgoal(c, self._memo) for c in self.rewriter.apply(self.body.copy(), rule)]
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

    def proof(self, rule: Rule | None = None, cases: Sequence[Script] = ()) -> Script:
        """What was applied; then, unless that closed it, `rule` and the proofs of its `cases`."""
        rules = (*self.rules, rule) if rule else tuple(self.rules)
        if len(cases) == 1:
            script = Script((*rules, *cases[0].rules), cases[0].cases)
        else:
            script = Script(rules, tuple(cases))
        for rules, count, survivor in reversed(self._detours):
            branches = (script if number == survivor else _ABSURD for number in range(count))
            script = Script(rules, tuple(branches))
        return script


def equated_data(formula: Term) -> tuple[Var, ...]:
    """The two sides of an equation between data; of any other formula, none."""
    match formula:
        case App("=", (Var() as left, Var() as right)) if left.sort.kind == "data":
            return left, right
    return ()

"""The lemmas proved so far. They reach the kernel only once a goal turns out to use them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice

from chcc.ir.callgraph import reachable
from chcc.ir.module import Call, Clause, Origin
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.program.helpers import Helpers
from chcc.passes.induction.search.lemmas import Lemma, Use, compile_lemma, is_tractable
from chcc.passes.induction.search.matching import Matcher
from chcc.passes.induction.search.subgoal import Subgoal
from chcc.passes.kernel.steps import Derive, Inject, Rejected, Script, State
from chcc.passes.workspace import Workspace

_REACH = 2  # lemmas in a row, each matching what the one before has added


class Library:
    """The proved lemmas. Conjectures are stated freely in `functions.theory`, a scratch copy."""

    def __init__(self, workspace: Workspace, functions: Functions, helpers: Helpers) -> None:
        self.lemmas: dict[str, Lemma] = {}
        self.proofs: dict[str, Script] = {}  # of the discovered ones
        self._workspace = workspace
        self._functions = functions
        self._theory = functions.theory
        self._helpers = helpers
        self._called: dict[str, list[str]] = {}  # by each lemma
        self._stated_as: dict[str, str] = {}  # the kernel's names for those that it has seen
        self._imported: int | None = None  # the kernel's steps when it last had nothing new

    def state(self, clause: Clause) -> str:
        """Give a conjecture a provisional name, and its calls their origins."""
        name = f"conjecture {len(self._theory.statements)}"
        while name in self._theory.statements or self._workspace.kernel.is_taken(name):
            name += "'"
        calls = (Call(*c[:2], frozenset([Origin(n, False)])) for n, c in enumerate(clause.calls))
        self._theory.statements[name] = replace(clause, calls=tuple(calls))
        return name

    def add(self, name: str, proof: Script | None = None, use: Use | None = None) -> None:
        """Add a conjecture with its proof, or a statement that the kernel has established."""
        clause = self._theory.statements[name]
        self.lemmas[name] = compile_lemma(name, clause, self._functions, use or Use(eager=True))
        self._called[name] = [call.predicate for call in clause.calls]
        if proof is not None:
            self.proofs[name] = proof

    def shelve(self, name: str) -> None:
        """Never match a lemma: it says nothing that evaluation and the others do not."""
        self.lemmas[name] = self.lemmas[name]._replace(triggers=())

    def import_established(self) -> None:
        """Take in the statements that others have added, and the lemmas that they have proved."""
        kernel = self._workspace.kernel
        if self._imported == len(kernel.log):
            return
        self._imported, ours = len(kernel.log), set(self._stated_as.values())
        for name, clause in kernel.theory.statements.items():
            if name not in self.lemmas and name not in ours and not clause.head:
                self._theory.statements[name] = clause
                known = all(call.predicate in self._theory.program for call in clause.calls)
                if kernel.labels(name) or not known or not is_tractable(clause):
                    continue
                if kernel.established(name):
                    self.add(name)
                else:  # it leans on an open one, which we may yet prove
                    self._imported = None

    def about(self, names: Iterable[str]) -> list[Lemma]:
        """The lemmas that could match where only these functions occur, or ones that they add."""
        present, found = set(names), set[str]()
        for _ in range(_REACH):
            for name, called in self._called.items():
                if name not in found and not present.isdisjoint(called):
                    found.add(name)
                    present.update(self._functions.used_by(self.lemmas[name].clause))
        return [lemma for name, lemma in self.lemmas.items() if name in found]

    def has_news(self, known: int, goals: Iterable[Subgoal]) -> bool:
        """Whether a lemma after the first `known` ones says anything about these subgoals."""
        lemmas = list(islice(self.lemmas.values(), known, None))
        return bool(lemmas) and any(
            not matcher.says_nothing(hit)
            for matcher in map(Matcher, goals)
            for lemma in lemmas
            for hit in matcher.hits(lemma)
        )

    def commit(self, scripts: Mapping[int, Script]) -> bool:
        """Have the kernel check the proofs of open clauses, given by label.

        The lemmas that they use go first. If the kernel refuses, the workspace is unchanged.
        """
        try:
            self._commit(scripts)
        except Rejected:  # its SMT solver may fail where ours did not
            self._workspace.counters["proofs-rejected"] += 1
            return False
        return True

    def _commit(self, scripts: Mapping[int, Script]) -> None:
        fork, stated_as = self._workspace.fork(), self._stated_as.copy()
        uses = {name: list(uses_of([proof])) for name, proof in self.proofs.items()}
        needed = reachable(uses, uses_of(scripts.values()))
        lemmas: dict[int, Script] = {}
        for name in [name for name in self.proofs if name in needed and name not in stated_as]:
            clause = self._theory.statements[name]
            for helper in self._functions.used_by(clause):  # callees first
                if helper not in fork.theory.program:
                    for step in self._helpers.declarations[helper]:
                        fork.apply(step)
            stated_as[name] = fork.fresh_name("lemma")
            (label,) = fork.apply(State(stated_as[name], clause))
            lemmas[label] = self.proofs[name]
        for label, script in (*lemmas.items(), *scripts.items()):
            fork.apply(Derive(label, _renamed(script, stated_as)))
        if self._imported == len(self._workspace.kernel.log):
            self._imported = len(fork.kernel.log)
        self._workspace.adopt(fork, exact=True)  # deleting a clause that is true loses nothing
        self._stated_as = stated_as


def uses_of(scripts: Iterable[Script]) -> Iterator[str]:
    """The statements that proofs inject, with repeats."""
    rules = (rule for script in scripts for rule in script.all_rules())
    return (rule.lemma.statement for rule in rules if isinstance(rule, Inject))


def _renamed(script: Script, names: Mapping[str, str]) -> Script:
    rules = (
        Inject(replace(rule.lemma, statement=names[rule.lemma.statement]))
        if isinstance(rule, Inject) and rule.lemma.statement in names
        else rule
        for rule in script.rules
    )
    return Script(tuple(rules), tuple(_renamed(case, names) for case in script.cases))

"""Runs the search on statements, and has the kernel check what it proves."""

from collections.abc import Container, Iterable, Sequence

from chcc.passes.induction.library import Library, uses_of
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.search.efforts import MUTUAL, NO_SPLITS, Effort
from chcc.passes.induction.search.facts import Memo
from chcc.passes.induction.search.lemmas import Lemma, compile_hypothesis
from chcc.passes.induction.search.search import Search
from chcc.passes.induction.search.smt_cache import SmtCache
from chcc.passes.induction.search.subgoal import Subgoal
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.progress import Edge
from chcc.passes.kernel.steps import Script
from chcc.passes.workspace import Workspace

Scripts = dict[int, Script]  # for each open clause of a statement; a conjecture's one clause is 0

_TRIMMING = 3_000  # steps for ridding a finished proof of the lemmas that it can do without
_TRIM_ONE = 1_000  # of those, for one attempt


class ProofRunner:
    """Attempts proofs of the kernel's statements, and of conjectures that only the library has."""

    def __init__(self, workspace: Workspace, functions: Functions, library: Library) -> None:
        self.steps = 0
        self._workspace = workspace
        self._functions = functions
        self._theory = functions.theory
        self._library = library
        self._smt_cache = SmtCache(workspace.smt)
        self._memo = Memo()
        self._hypotheses: dict[tuple[str, bool], Lemma] = {}
        self._untrimmed: dict[str, Effort] = {}  # proved conjectures, with the effort they took

    def on_conjecture(self, name: str, effort: Effort) -> tuple[Script | None, Search]:
        """Try to prove a conjecture. The kernel will see the proof only if a goal uses it."""
        search = self._search(name, self._relevant(name), [name], effort)
        if proof := self._run(name, search):
            self._untrimmed[name] = effort
        return proof[0] if proof else None, search

    def on_statement(
        self, name: str, effort: Effort, only: Container[str] | None = None
    ) -> tuple[bool, Search]:
        """Try to close the open clauses of a statement, perhaps with `only` some lemmas."""
        lemmas = [each for each in self._relevant(name) if only is None or each.name in only]
        search = self._search(name, lemmas, [name], effort)
        proof = self._run(name, search)
        if proof is None or not self._commit(name, proof, effort):
            return False, search
        self._library.add(name)
        if proof and not search.edges and not any(script.cases for script in proof.values()):
            self._library.shelve(name)
        return True, search

    def on_statements(self, names: Sequence[str], effort: Effort) -> None:
        """Try to close the open clauses of some of the kernel's statements together."""
        proofs = self._together(names, effort)
        scripts = {label: script for proof in proofs.values() for label, script in proof.items()}
        if scripts and self._library.commit(scripts):
            for name in proofs:
                self._library.add(name)

    def on_conjectures(self, names: Sequence[str]) -> dict[str, Script]:
        """Prove conjectures together. One may rest on another without descending."""
        proofs = self._together(names, MUTUAL)
        return {name: proof[0] for name, proof in proofs.items()}

    def follows(self, name: str, others: Sequence[str]) -> bool:
        """Whether a conjecture is a mere instance of others, which may be unproved."""
        lemmas = [*(self._hypothesis(other, own=False) for other in others), *self._relevant(name)]
        proof = self._run(name, self._search(name, lemmas, [], NO_SPLITS))
        return proof is not None and any(used in others for used in uses_of(proof.values()))

    def _together(self, names: Sequence[str], effort: Effort) -> dict[str, Scripts]:
        """Each statement has all as hypotheses. Those that fail drop out, and their users retry."""
        group = list(names)
        proofs: dict[str, Scripts] = {}
        edges: list[Edge] = []
        while name := next((name for name in group if name not in proofs), None):
            search = self._search(name, self._relevant(name), group, effort, edges)
            if (proof := self._run(name, search)) is not None:
                proofs[name] = proof
                edges = search.edges
                continue
            group.remove(name)
            for user in [edge.source for edge in edges if edge.target == name]:
                proofs.pop(user, None)
            edges = [edge for edge in edges if edge.source in proofs]
        return proofs

    def _commit(self, name: str, proof: Scripts, effort: Effort) -> bool:
        """Every lemma that matched was injected, so first find out which of them matter."""
        limit = self.steps + _TRIMMING
        proof = self._trim(name, proof, effort, limit)
        needed, proofs = list(uses_of(proof.values())), self._library.proofs
        for lemma in needed:
            if lemma in self._untrimmed and lemma in proofs:
                took = self._untrimmed.pop(lemma)
                proofs[lemma] = self._trim(lemma, {0: proofs[lemma]}, took, limit)[0]
                needed += uses_of([proofs[lemma]])
        return self._library.commit(proof)

    def _trim(self, name: str, proof: Scripts, effort: Effort, limit: int) -> Scripts:
        """Try again without each discovered lemma, newest first, until step `limit`."""
        library = self._library
        for doubted in reversed([other for other in library.proofs if other != name]):
            used = set(uses_of(proof.values()))
            if doubted in used and self.steps < limit:
                rest = [lemma for n, lemma in library.lemmas.items() if n in used - {doubted, name}]
                modest = effort._replace(steps=min(effort.steps, _TRIM_ONE))
                proof = self._run(name, self._search(name, rest, [name], modest)) or proof
        return proof

    def _run(self, name: str, search: Search) -> Scripts | None:
        kernel, proof = self._workspace.kernel, Scripts()
        if name in kernel.theory.statements:
            bodies = {label: kernel.body(label) for label in kernel.labels(name)}
        else:
            bodies = {0: Body(self._theory, self._theory.statements[name])}
        for label, body in bodies.items():
            body.theory = self._theory
            # A clause that has been folded calls definitions, which cannot be unfolded.
            is_folded = any(predicate not in self._theory.program for predicate, _ in body.calls)
            if is_folded or (script := search.prove(Subgoal(body, self._memo))) is None:
                break
            proof[label] = script
        self.steps += search.steps
        return proof if len(proof) == len(bodies) else None

    def _relevant(self, name: str) -> list[Lemma]:
        return self._library.about(self._functions.used_by(self._theory.statements[name]))

    def _hypothesis(self, name: str, own: bool) -> Lemma:
        if (name, own) not in self._hypotheses:
            clause = self._theory.statements[name]
            self._hypotheses[name, own] = compile_hypothesis(name, clause, self._functions, own)
        return self._hypotheses[name, own]

    def _search(
        self,
        name: str,
        lemmas: Sequence[Lemma],
        hypotheses: Sequence[str],
        effort: Effort,
        edges: Iterable[Edge] = (),
    ) -> Search:
        functions, statements = self._functions, self._theory.statements
        recursive = [f for f in functions.used_by(statements[name]) if functions[f].recursive]
        compiled = [
            self._hypothesis(other, own=other == name)
            for other in hypotheses
            if any(f in recursive for f in functions.used_by(statements[other]))
        ]
        return Search(functions, self._smt_cache, lemmas, name, compiled, effort, edges)

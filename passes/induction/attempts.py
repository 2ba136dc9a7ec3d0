"""Runs the search on statements, and keeps what it proves."""

from collections.abc import Iterable, Sequence

from chcc.passes.induction.functions import Functions
from chcc.passes.induction.lemmas import compile_hypothesis
from chcc.passes.induction.library import Library
from chcc.passes.induction.oracle import Oracle
from chcc.passes.induction.search import Effort, Search
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.progress import Edge
from chcc.passes.kernel.steps import Script
from chcc.passes.workspace import Workspace

EFFORTS = (
    Effort(depth=2, tests=6, breadth=(2,), steps=3_000),
    Effort(depth=4, tests=8, breadth=(4, 2), steps=9_000),
    Effort(depth=6, tests=12, breadth=(4, 2, 2), steps=40_000),
)


class Attempts:
    def __init__(self, workspace: Workspace, functions: Functions, library: Library) -> None:
        self.steps = 0
        self._workspace = workspace
        self._functions = functions
        self._library = library
        self._oracle = Oracle(workspace.smt)

    def on_conjecture(self, name: str, effort: int) -> tuple[Script | None, Search]:
        theory, search = self._functions.theory, self._search(name, [name], effort)
        script = search.prove(Body(theory, theory.statements[name]))
        self.steps += search.steps
        return script, search

    def on_statement(self, name: str, effort: int) -> tuple[bool, Search]:
        """Try to close the open clauses of one of the kernel's statements."""
        search = self._search(name, [name], effort)
        scripts = self._on_open_clauses(name, search)
        if proved := scripts is not None and self._library.commit(scripts):
            self._library.add(name)
        return proved, search

    def on_group(self, names: Sequence[str], effort: int) -> None:
        """Prove statements together, each with all as hypotheses. Those that fail drop out."""
        group = list(names)
        proofs: dict[str, dict[int, Script]] = {}
        edges: list[Edge] = []
        while name := next((name for name in group if name not in proofs), None):
            search = self._search(name, group, effort, edges)
            if (scripts := self._on_open_clauses(name, search)) is not None:
                proofs[name], edges = scripts, search.edges
                continue
            group.remove(name)
            for user in [edge.source for edge in edges if edge.target == name]:
                proofs.pop(user, None)
            edges = [edge for edge in edges if edge.source in proofs]
        scripts = {label: script for proof in proofs.values() for label, script in proof.items()}
        if scripts and self._library.commit(scripts):
            for name in proofs:
                self._library.add(name)

    def _on_open_clauses(self, name: str, search: Search) -> dict[int, Script] | None:
        kernel, scripts = self._workspace.kernel, {}
        for label in kernel.labels(name):
            body = kernel.body(label)
            body.theory = self._functions.theory
            if (script := search.prove(body)) is None:
                break
            scripts[label] = script
        self.steps += search.steps
        return scripts if len(scripts) == len(kernel.labels(name)) else None

    def _search(
        self, name: str, hypotheses: Sequence[str], effort: int, edges: Iterable[Edge] = ()
    ) -> Search:
        functions, statements = self._functions, self._functions.theory.statements
        used = functions.used_by(statements[name])
        compiled = [
            compile_hypothesis(other, statements[other], functions, own=other == name)
            for other in hypotheses
            if any(call.predicate in used for call in statements[other].calls)
        ]
        lemmas = self._library.about(used)
        return Search(functions, self._oracle, lemmas, name, compiled, EFFORTS[effort], edges)

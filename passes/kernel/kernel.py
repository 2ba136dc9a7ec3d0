"""The kernel: it holds the clauses, and changes them only by steps that it has checked.

It reasons about the least model of a fixed program. A statement (a goal's clause, a lemma or
a definition) starts as one open clause, which rules rewrite. Folding with a definition, or
injecting a lemma, is an edge between two statements. If a goal were false while all its open
clauses are satisfied, its counterexample would lead along edges for ever; the size-change
check rules that out, since derivations cannot get lower for ever.

All of this is about one arbitrary choice of the unknown functions that meets the input's axioms.
An axiom is a lemma with no open clause.
"""

from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from chcc.ir.callgraph import reachable
from chcc.ir.diagnostics import CompileError
from chcc.ir.module import Axiom, Call, Clause, Goal, Module, Origin, Predicate, Statement
from chcc.ir.unknowns import any_result
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.functions import check_descent, check_functional, check_total
from chcc.passes.kernel.models import check_model
from chcc.passes.kernel.narrow import narrow
from chcc.passes.kernel.program import prune, redefine, subsume, without_axioms_on
from chcc.passes.kernel.progress import Edge, descends
from chcc.passes.kernel.retype import retype
from chcc.passes.kernel.rules import Rewriter
from chcc.passes.kernel.smt import KERNEL_EFFORT, Backend, Smt, SmtError
from chcc.passes.kernel.steps import (
    AddCall,
    Certify,
    Declare,
    Derive,
    Fold,
    Inject,
    Narrow,
    Prune,
    Rejected,
    Replace,
    Retype,
    Revise,
    Script,
    Solve,
    State,
    Step,
    Subsume,
    Unfold,
    Weaken,
    look_up,
)
from chcc.passes.kernel.theory import Theory
from chcc.passes.kernel.wellformed import Signature, opaque_operators


class Entry(NamedTuple):
    """A step taken, with the labels of the clauses that it used up and of those that it made."""

    step: Step
    parents: tuple[int, ...] = ()
    children: tuple[int, ...] = ()


class Kernel:
    """If the current clauses are satisfiable, so are those that it started from.

    With `resume`, it takes a dump's statements and origins on trust, and proves nothing.
    A `forgetful` one keeps no more of a derived clause than a dump shows, and so names variables
    in another way. Its steps are no certificate.
    """

    def __init__(
        self, module: Module, backend: Backend = "z3", resume: bool = False, forgetful: bool = False
    ) -> None:
        self.forgetful = forgetful
        self.log: list[Entry] = []
        self._backend = backend
        self._resumed = resume
        self._reserved = {goal.name for goal in module.goals} | {a.name for a in module.axioms}
        self._assumable = tuple(a.name for a in module.axioms if not a.definitional)
        self._assumed = frozenset[str]()  # the statements that went into the current clauses
        self._edges: dict[str, tuple[Edge, ...]] = {}
        shown = (*module.clauses, *(statement.clause for statement in module.statements))
        self._last_label = max((c.label or 0 for c in shown), default=0) if resume else 0
        self._smt = Smt(module.datatypes, backend, KERNEL_EFFORT)
        given = (*module.clauses, *(axiom.clause for axiom in module.axioms))
        operators = opaque_operators(term for c in given for term in c.constraints)
        self._signature = Signature(Module(module.datatypes), frozenset(operators))
        clauses = tuple(c if resume and c.label else self._labelled(c) for c in module.clauses)
        self._start(replace(module, clauses=clauses), resume)

    def fork(self) -> "Kernel":
        """An independent copy, to try steps on."""
        other = copy(self)
        other.log = self.log.copy()
        other.theory = self.theory.copy()
        other.open = self.open.copy()
        other._reserved = self._reserved.copy()
        other._bodies = self._bodies.copy()
        other._labels = self._labels.copy()
        other._edges = self._edges.copy()
        return other

    def steps(self) -> tuple[Step, ...]:
        return tuple(entry.step for entry in self.log)

    def is_taken(self, name: str) -> bool:
        theory = self.theory
        return name in self._reserved or name in theory.statements or name in theory.predicates

    def labels(self, statement: str) -> tuple[int, ...]:
        """The open clauses of a statement."""
        return self._labels[statement]

    def body(self, label: int) -> Body:
        """A copy of an open clause's body, just as `Derive` will find it."""
        if label not in self._bodies:
            body = Body(self.theory, look_up(self.open, label, "open clause"))
            if self.forgetful:  # until the next `Certify`, this is what the clause gives
                self._bodies[label] = body.copy()
            return body
        body = self._bodies[label].copy()
        body.theory = self.theory
        return body

    def edges(self, statement: str) -> list[Edge]:
        """The uses that a statement makes, directly or not."""
        found, pending, seen = [], [statement], {statement}
        while pending:
            for edge in self._edges.get(pending.pop(), ()):
                found.append(edge)
                if edge.target not in seen:
                    seen.add(edge.target)
                    pending.append(edge.target)
        return found

    def support(self, statement: str) -> list[str]:
        """A statement and all that it leans on."""
        return list(dict.fromkeys([statement, *(e.target for e in self.edges(statement))]))

    def established(self, lemma: str) -> bool:
        """Whether a lemma, and every lemma that it leans on, has no open clause left."""
        statements = self.theory.statements
        return not any(self._labels[s] for s in self.support(lemma) if not statements[s].head)

    def proved(self, goal: str) -> bool:
        if self._resumed or goal not in self.goals:
            return False
        needed = reachable(self._needs, [goal])
        return all(self.established(s) for name in needed for s in self.goals[name])

    def assumptions(self, goal: str) -> tuple[str, ...]:
        """The axioms that the proof of a goal may rest on, but for the definitional ones."""
        statements = (s for name in reachable(self._needs, [goal]) for s in self.goals[name])
        used = self._assumed.union(*map(self.support, statements))
        return tuple(name for name in self._assumable if name in used)

    def module(self) -> Module:
        """The current clauses. A lemma still open is a goal, needed by those that lean on it."""
        statements = self.theory.statements
        owners = {**self.goals}
        for name, clause in statements.items():
            if clause.goal and clause.goal not in owners and self._labels[name]:
                owners[clause.goal] = (name,)
        goals = []
        for goal, names in owners.items():
            leans = [statements[s].goal for name in names for s in self.support(name)]
            needs = dict.fromkeys([*self._needs.get(goal, ()), *leans])
            needed = tuple(n for n in needs if n and n in owners and n != goal)
            goals.append(Goal(goal, self._spans.get(goal), needed))
        program = (clause for clauses in self.theory.program.values() for clause in clauses)
        return Module(
            self._signature.types.datatypes,
            tuple(self.theory.predicates.values()),
            (*program, *self.open.values()),
            tuple(goals),
            tuple(
                Statement(name, clause, not clause.head and self.established(name))
                for name, clause in statements.items()
                if name not in self.axioms
            ),
            axioms=tuple(self.axioms.values()),
        )

    def apply(self, step: Step) -> tuple[int, ...]:
        """Take a step and return the labels of the new clauses, or raise `Rejected`."""
        before, parents = self._last_label, tuple[int, ...]()
        try:
            match step:
                case Declare():
                    self._declare(step)
                case Certify():
                    self._certify(step)
                case State():
                    self._state(step)
                case Derive(label):
                    self._derive(step)
                    parents = (label,)
                case Solve(_, parents):
                    self._solve(step)
                case Revise(scripts):
                    self._start(self._revised(dict(scripts), dict(step.axioms)))
                    parents = tuple(label for label, _ in scripts)
                case Replace(lemmas):
                    proved = map(self._lemma, lemmas)
                    self._start(redefine(self.module(), self.theory, proved, self._smt))
                case Retype(sorts, unions):
                    self._start(retype(self.module(), sorts, unions))
                case Narrow():
                    self._start(narrow(self.module(), step, self._smt))
                case Subsume(clauses):
                    self._start(subsume(self.module(), clauses))
                    parents = tuple(clause.label for clause in clauses)
                case Prune(goals):
                    self._start(prune(self.module(), goals))
        except (Rejected, CompileError, SmtError, RecursionError) as error:
            self._last_label = before
            too_deep = isinstance(error, RecursionError)
            raise Rejected("the step is nested too deeply" if too_deep else str(error)) from error
        self.log.append(Entry(step, parents, tuple(range(before + 1, self._last_label + 1))))
        return self.log[-1].children

    def _start(self, module: Module, resume: bool = False) -> None:
        """Forget all that was proved: it may be false of the new program."""
        if module.datatypes != self._signature.types.datatypes:
            self._signature = self._signature._replace(types=Module(module.datatypes))
            self._smt = Smt(module.datatypes, self._backend, KERNEL_EFFORT)
        stated = {s.name: s.clause for s in module.statements} if resume else {}
        self.axioms = {axiom.name: axiom for axiom in module.axioms}
        stated |= {name: _measured(a.clause, (), name) for name, a in self.axioms.items()}
        predicates = {
            p.name: Predicate(p.name, p.sorts, p.span, p.inputs, unknown=p.unknown)
            for p in module.predicates
        }
        defined = {clause.head.predicate for clause in stated.values() if clause.head}
        program: dict[str, list[Clause]] = {name: [] for name in predicates if name not in defined}
        self.theory = Theory(module.datatype, predicates, program, stated)
        for table in (self.theory.functional, self.theory.total):
            table.update({p.name: p.inputs or () for p in module.unknowns})
        self._assumed |= {edge.target for edges in self._edges.values() for edge in edges}
        self.open: dict[int, Clause] = {}
        self._bodies: dict[int, Body] = {}
        self._labels: dict[str, tuple[int, ...]] = dict.fromkeys(stated, ())
        self._edges = {}
        self._needs = {goal.name: goal.needs for goal in module.goals}
        self._spans = {goal.name: goal.span for goal in module.goals}
        for clause in module.clauses:
            clause = clause if clause.label else self._labelled(clause)
            if resume and clause.statement in stated:
                self._open(clause)
            elif clause.head:
                program[clause.head.predicate].append(_measured(clause, (), None))
            else:
                name = clause.goal or ""
                while name in stated:
                    name = f"{clause.goal}#{clause.label}" if name == clause.goal else name + "'"
                stated[name] = _measured(clause, range(len(clause.calls)), name)
                self._open(stated[name])
        owned: dict[str, list[str]] = {goal.name: [] for goal in module.goals}
        for name, clause in stated.items():
            owned.get(clause.goal or "", []).append(name)
        self.goals = {goal: tuple(names) for goal, names in owned.items()}

    def _labelled(self, clause: Clause) -> Clause:
        self._last_label += 1
        return replace(clause, label=self._last_label)

    def _open(self, clause: Clause) -> None:
        assert clause.label and clause.statement is not None
        self.open[clause.label] = clause
        self._labels[clause.statement] = (*self._labels.get(clause.statement, ()), clause.label)

    def _close(self, label: int) -> None:
        statement = self.open.pop(label).statement or ""
        self._bodies.pop(label, None)
        at = (labels := self._labels[statement]).index(label)
        self._labels[statement] = labels[:at] + labels[at + 1 :]

    def _check(self, clauses: Iterable[Clause], new: Iterable[Predicate], callable_: bool) -> None:
        """The clauses are well sorted, and call only the program (or, if `callable_`, `new`)."""
        known = {predicate.name: predicate for predicate in new}
        if any(name in self.theory.predicates for name in known):
            raise Rejected("a new predicate needs a new name")
        for predicate in known.values():
            self._signature.check_predicate(predicate)
        for clause in clauses:
            if clause.head and clause.head.predicate not in known:
                raise Rejected(f"{clause.head.predicate} cannot be given more clauses")
            called = [c.predicate for c in clause.calls if not (callable_ and c.predicate in known)]
            predicates = {**known, **{name: self._of_program(name) for name in called}}
            self._signature.check_clause(clause, predicates.values())

    def _of_program(self, name: str) -> Predicate:
        if name not in self.theory.program:
            raise Rejected(f"the program has no predicate {name}")
        return self.theory.predicates[name]

    def _declare(self, step: Declare) -> None:
        if not all(clause.head for clause in step.clauses):
            raise Rejected("a declaration holds no goal")
        if any(predicate.unknown for predicate in step.predicates):
            raise Rejected("only the input has unknown functions")
        self._check(step.clauses, step.predicates, callable_=True)
        for p in {predicate.name: predicate for predicate in step.predicates}.values():
            self.theory.predicates[p.name] = Predicate(p.name, p.sorts, p.span, p.inputs)
            own = (c for c in step.clauses if c.head and c.head.predicate == p.name)
            self.theory.program[p.name] = [self._labelled(_measured(c, (), None)) for c in own]

    def _certify(self, step: Certify) -> None:
        modes = dict(step.modes)
        table = self.theory.total if step.total else self.theory.functional
        for name, mode in modes.items():
            positions = range(len(self._of_program(name).sorts))
            if name in table or list(mode) != [i for i in positions if i in mode]:
                raise Rejected(f"{name} cannot take the mode {mode}")
        if step.total and step.descent:
            check_descent(self.theory, modes, step.descent, self._backend)
        if step.total:
            check_total(self.theory, modes, self._smt, known_to_end=bool(step.descent))
        else:
            check_functional(self.theory, modes, self._smt)
        table.update(modes)
        if self.forgetful:
            self._bodies.clear()

    def _state(self, step: State) -> None:
        name, head = step.name, step.clause.head
        if not name or self.is_taken(name):
            raise Rejected(f"a statement needs a new name, not `{name}`")
        clause = replace(step.clause, goal=None if head else name)
        new = [Predicate(name, tuple(arg.sort for arg in head.args), clause.span)] if head else []
        self._check([clause], new, callable_=False)
        measured = range(len(clause.calls)) if step.measured is None else step.measured
        self._reserved.add(name)
        self.theory.predicates.update({predicate.name: predicate for predicate in new})
        self.theory.statements[name] = self._labelled(_measured(clause, measured, name))
        self._open(self.theory.statements[name])

    def _derive(self, step: Derive) -> None:
        body, parent = self.body(step.label), self.open[step.label]
        owner = parent.statement or ""
        rewriter = Rewriter(owner, self._smt)
        cases = list(self._run(body, step.script, rewriter))
        old = self._edges.get(owner, ())
        if len(edges := tuple(dict.fromkeys([*old, *rewriter.edges]))) > len(old):
            self._edges[owner] = edges
            if not descends(self.edges(owner)):
                self._edges[owner] = old
                raise Rejected(f"no progress: {owner} would rest on itself without descending")
        self._close(step.label)
        for case in cases:
            self._last_label += 1
            made = case.clause()
            parts = made.head, made.matches, made.calls, made.constraints
            self._open(Clause(*parts, parent.goal, parent.span, self._last_label, owner))
            if not self.forgetful:
                self._bodies[self._last_label] = case

    def _run(self, body: Body, script: Script, rewriter: Rewriter) -> Iterator[Body]:
        cases = [] if body.void else [body]
        for rule in script.rules:
            if len(cases) > 1:
                raise Rejected("only the last rule of a script may branch")
            self._signature.check_rule(rule)
            cases = rewriter.apply(cases[0], rule) if cases else []
        if not script.cases:
            yield from cases
        elif len(script.cases) != len(cases):
            raise Rejected(f"{len(cases)} cases arise, and {len(script.cases)} are treated")
        for case, rest in zip(cases, script.cases):
            yield from self._run(case, rest, rewriter)

    def _solve(self, step: Solve) -> None:
        clauses = [look_up(self.open, label, "open clause") for label in dict.fromkeys(step.labels)]
        if any(clause.head for clause in clauses):
            raise Rejected("a model deletes only headless clauses")
        for entry in step.model:
            predicate = look_up(self.theory.predicates, entry.predicate, "predicate")
            self._signature.check_interpretation(entry, predicate)
            if predicate.unknown:
                clauses.append(any_result(predicate))
            elif entry.predicate in self.theory.program:
                clauses += self.theory.program[entry.predicate]
            else:
                clauses += (self.open[label] for label in self._labels[entry.predicate])
        check_model(step.model, clauses, self._smt)
        for label in dict.fromkeys(step.labels):
            self._close(label)

    def _lemma(self, name: str) -> Clause:
        lemma = look_up(self.theory.statements, name, "statement")
        if lemma.head or not self.established(name):
            raise Rejected(f"{name} is not a proved lemma")
        return lemma

    def _revised(self, scripts: dict[int, Script], unfolded: dict[str, Script]) -> Module:
        """Each atom keeps a derivation, by induction: its new premises are still lower."""
        module = self.module()
        clauses, weakened, rewriter = [], [], Rewriter("", self._smt)
        for clause in module.clauses:
            if clause.label not in scripts or clause.label in self.open:
                clauses.append(clause)
                continue
            script = scripts.pop(clause.label)
            for rule in script.all_rules():
                if isinstance(rule, Fold | AddCall):
                    raise Rejected("a clause of the program cannot gain a call")
                if isinstance(rule, Inject):
                    self._lemma(rule.lemma.statement)
                if isinstance(rule, Weaken) and clause.head:
                    weakened.append(clause.head.predicate)
            cases = self._run(Body(self.theory, clause), script, rewriter)
            clauses += (replace(case.clause(), span=clause.span) for case in cases)
        axioms: dict[str, Axiom | None] = {**self.axioms}
        for name, script in unfolded.items():
            axioms[name] = self._unfolded(look_up(self.axioms, name, "axiom"), script)
        module = replace(module, axioms=tuple(filter(None, axioms.values())))
        if scripts:
            raise Rejected(f"{next(iter(scripts))} is not a clause of the program")
        self._assumed |= {edge.target for edge in rewriter.edges}
        return replace(without_axioms_on(weakened, module), clauses=tuple(clauses))

    def _unfolded(self, axiom: Axiom, script: Script) -> Axiom | None:
        """A case of an unfolding implies the body that it came from, so it cannot fire either."""
        if not all(isinstance(rule, Unfold) for rule in script.all_rules()):
            raise Rejected("an axiom can only be unfolded")
        cases = self._run(Body(self.theory, axiom.clause), script, Rewriter(""))
        clauses = (replace(case.clause(), span=axiom.clause.span) for case in cases)
        return next((replace(axiom, clause=clause) for clause in clauses), None)


def _measured(clause: Clause, measured: Iterable[int], statement: str | None) -> Clause:
    """Make each measured call its own origin, and strip all other origins."""
    origins = {i: frozenset([Origin(i, False)]) for i in measured}
    calls = (Call(*c[:2], origins.get(i, frozenset())) for i, c in enumerate(clause.calls))
    return replace(clause, calls=tuple(calls), statement=statement)

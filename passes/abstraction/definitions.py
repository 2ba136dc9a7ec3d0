"""The definitions of one slice: a call, and the catamorphisms of its datatype arguments.

    append_abs(A, B1, B2, B3) :- append(X, Y, Z), below(A, X, B1), below(A, Y, B2), below(A, Z, B3).

`A` is a ghost parameter: the definition holds for each of its values, and is folded once for each
useful one. A datatype has definitions too, over "any value of this type", for what its
catamorphisms imply about each other.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain, product

from chcc.ir.builder import BlockBuilder
from chcc.ir.datatypes import needed_by
from chcc.ir.module import Clause, Predicate, Slice
from chcc.ir.names import result_name, stem
from chcc.ir.sorts import Sort
from chcc.ir.terms import Var
from chcc.passes.abstraction.stages import Stage, stage_of
from chcc.passes.analysis.catamorphisms import Catamorphism, catamorphism_of
from chcc.passes.analysis.cone import cone
from chcc.passes.analysis.integer_types import IntegerTypes
from chcc.passes.analysis.relevance import Argument, irrelevant
from chcc.passes.cache import ScriptKey
from chcc.passes.draft import Draft
from chcc.passes.kernel.steps import Declare, Derive, Script, State
from chcc.passes.kernel.theory import Theory
from chcc.passes.tactics.certification import certify
from chcc.passes.workspace import Workspace

_GHOST_NAMES = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"


class Abstraction:
    """The definitions of slice `number` of a workspace, each stated when it is first needed."""

    def __init__(self, workspace: Workspace, number: int) -> None:
        self.workspace = workspace
        self._number = number
        theory = workspace.theory
        # A resumed dump has only its own word for what is total.
        certify(workspace, map(theory.predicates.__getitem__, self.slice.catamorphisms))
        self.catamorphisms = {
            name: catamorphism_of(theory, name) for name in self.slice.catamorphisms
        }
        self.goals = tuple(n for n in self.slice.members if not theory.statements[n].head)
        self._inhabitants: dict[Sort, str] = {}
        self._definitions: dict[tuple[str, bool], str] = {}  # by call, and whether it is a second
        for name in self.slice.members:
            if (clause := theory.statements[name]).head:
                main = clause.calls[0]
                self._definitions[main.predicate, self.compares_parameters(name)] = name
                if self.is_of_sort(name):
                    self._inhabitants[main.args[0].sort] = main.predicate

    @property
    def slice(self) -> Slice:
        return self.workspace.slices[self._number]

    @cached_property
    def types(self) -> IntegerTypes:
        known, key = self.workspace.cache.integer_types, Slice(self.slice.catamorphisms, self.goals)
        if key not in known:
            # A goal may have gained calls since it was stated.
            called = [call.predicate for clause in self.clauses() for call in clause.calls]
            roots = filter(self.needs_definition, [*(n for n, _ in self._definitions), *called])
            clauses = self._cone([*self.catamorphisms, *roots])
            known[key] = IntegerTypes(self.workspace.theory, clauses)
        return known[key]

    def irrelevant(self, narrow: bool = False) -> dict[Argument, frozenset[str]]:
        return irrelevant(self.workspace.theory, self._cone(), self.catamorphisms, narrow)

    def define_without(self, spare: dict[Argument, frozenset[str]]) -> None:
        """Define the predicates that the goals reach, leaving these catamorphisms out."""
        self._spare = spare
        for call in (call for clause in self.clauses() for call in clause.calls):
            if self.needs_definition(call.predicate):
                self.of_predicate(call.predicate)

    @cached_property
    def _spare(self) -> dict[Argument, frozenset[str]]:
        return self.irrelevant()

    def _cone(self, roots: Iterable[str] = ()) -> list[Clause]:
        theory = self.workspace.theory
        return cone(theory, (theory.statements[name] for name in self.goals), roots)

    def rewrite(
        self,
        label: int,
        pass_name: str,
        search: Callable[[Draft], None],
        lemmas: Iterable[str] = (),
    ) -> Script:
        """Rewrite an open clause as `search` does a draft, unless an attempt has rehearsed it."""
        workspace, cache = self.workspace, self.workspace.cache
        clause = replace(workspace.kernel.open[label], label=None, goal=None)
        key = ScriptKey(pass_name, (*self.goals, *lemmas), clause)
        script = cache.rehearsed.get(key)
        if script is not None and (not script.rules or workspace.attempt(Derive(label, script))):
            return script
        search(draft := workspace.draft(label))
        workspace.commit(label, draft)
        workspace.counters["clauses searched"] += bool(draft.rules)
        cache.scripts[key] = draft.script()
        return cache.scripts[key]

    def labels(self) -> list[int]:
        """The open clauses of its goals and definitions."""
        return [
            label for name in self.slice.members for label in self.workspace.kernel.labels(name)
        ]

    def clauses(self) -> list[Clause]:
        return [self.workspace.kernel.open[label] for label in self.labels()]

    def at(self, stage: Stage) -> list[int]:
        """Those of its open clauses that have come this far."""
        return [label for label in self.labels() if stage_of(self.workspace, label) == stage]

    def definitions(self) -> list[str]:
        return list(self._definitions.values())

    def _of(self, sort: Sort) -> list[Catamorphism]:
        return [each for each in self.catamorphisms.values() if each.sorts[each.subject] == sort]

    def ghosts(self, definition: Clause) -> list[Var]:
        calls = ((self.catamorphisms[call.predicate], call.args) for call in definition.calls[1:])
        return list({args[i]: None for each, args in calls for i in each.parameters})

    def is_of_sort(self, name: str) -> bool:
        theory = self.workspace.theory
        return is_inhabitant(theory, theory.statements[name].calls[0].predicate)

    def compares_parameters(self, name: str) -> bool:
        """Whether a definition is a datatype's second, with more ghosts than the usual."""
        definition = self.workspace.theory.statements[name]
        if (ghosts := len(self.ghosts(definition))) < 2:
            return False
        usual = _width(c for arg in definition.calls[0].args for c in self._of(arg.sort))
        return ghosts > usual.total()

    def needs_definition(self, predicate: str) -> bool:
        theory = self.workspace.theory
        in_program = predicate in theory.program and predicate not in self.catamorphisms
        return in_program and not (theory.is_unknown(predicate) or is_inhabitant(theory, predicate))

    def of_predicate(self, predicate: str) -> str:
        """A predicate's definition. Its callees get theirs too, which saves a round for each."""
        theory, pending, names = self.workspace.theory, [predicate], []
        for name in pending:
            known = len(self._definitions)
            names.append(self._definition(name, f"{name}_abs"))
            if len(self._definitions) > known:
                callees = (call.predicate for rule in theory.program[name] for call in rule.calls)
                pending += filter(self.needs_definition, callees)
        return names[0]

    def of_sort(self, sort: Sort) -> list[str]:
        """The definition with the usual ghosts, and one with two, to compare parameters."""
        if not self._of(sort):
            return []
        if sort not in self._inhabitants:
            self._inhabitants[sort] = self._inhabitant(sort)
        anything, hint = self._inhabitants[sort], f"{stem(sort.name)}_abs"
        names = [self._definition(anything, hint)]
        if _width(self._of(sort)).total() == 1:
            names.append(self._definition(anything, f"{hint}2", second=True))
        return names

    def _inhabitant(self, sort: Sort) -> str:
        """A predicate that holds of every value of a datatype, by recursion on it."""
        workspace, theory = self.workspace, self.workspace.theory
        sorts = list(needed_by([sort], theory.datatypes))
        known: dict[Sort, str] = {}
        for each in sorts:
            hint = inhabitant_name(each)
            candidates = chain([hint], theory.program) if workspace.is_taken(hint) else ()
            old = (n for n in candidates if n in theory.program and is_inhabitant(theory, n))
            own = next((n for n in old if theory.predicates[n].sorts == (each,)), None)
            known[each] = own or workspace.fresh_name(hint, known.values())
        new = [each for each in sorts if known[each] not in theory.program]
        predicates = {s: Predicate(known[s], (s,), inputs=(0,)) for s in sorts}
        if new:
            clauses = (rule for each in new for rule in _inhabitant_rules(theory, each, predicates))
            workspace.apply(Declare(tuple(predicates[each] for each in new), tuple(clauses)))
        certify(workspace, predicates.values())
        return known[sort]

    def _definition(self, predicate: str, hint: str, second: bool = False) -> str:
        if (key := (predicate, second)) not in self._definitions:
            name = self._definitions[key] = self.workspace.fresh_name(hint)
            self.workspace.apply(State(name, self._clause(name, predicate, second), measured=(0,)))
            members = (*self.slice.members, name)
            self.workspace.slices[self._number] = Slice(self.slice.catamorphisms, members)
            self.workspace.counters["definitions"] += 1
        return self._definitions[key]

    def _clause(self, name: str, predicate: str, second: bool) -> Clause:
        theory, builder = self.workspace.theory, BlockBuilder()
        called = theory.predicates[predicate]
        heads = [rule.head.args for rule in theory.program[predicate] if rule.head]
        hints = [variable.name for variable in heads[-1]] if heads else ["X"] * len(called.sorts)
        args = [builder.variable(hint, sort) for hint, sort in zip(hints, called.sorts)]
        builder.call(called, args)
        carried = [
            (arg, each)
            for i, arg in enumerate(args)
            for each in self._of(arg.sort)
            if each.name not in self._spare.get((predicate, i), ())
        ]
        width = _width(each for _, each in carried)
        width += width if second else Counter()
        ghosts = [builder.variable(*pair) for pair in zip(_GHOST_NAMES, width.elements())]
        parameters = [*ghosts, *(arg for arg in args if arg.sort.kind != "data")]
        for arg, each in carried:
            for chosen in _ghost_choices(each, ghosts):
                given = dict(zip(each.mode, each.inputs(arg, chosen)))
                for i in each.results:
                    given[i] = builder.variable(
                        f"{result_name(each.name)}_{arg.name}", each.sorts[i]
                    )
                    parameters.append(given[i])
                builder.call(theory.predicates[each.name], [given[i] for i in sorted(given)])
        defined = Predicate(name, tuple(variable.sort for variable in parameters))
        return builder.rule(defined, parameters, called.span)


def _width(catamorphisms: Iterable[Catamorphism]) -> Counter[Sort]:
    """The ghost parameters of each sort that it takes to call any one of these."""
    width = Counter[Sort]()
    for each in catamorphisms:
        sorts = [each.sorts[i] for i in each.parameters]
        for sort in sorts:
            width[sort] = max(width[sort], sorts.count(sort))
    return width


def abstractions(workspace: Workspace) -> list[Abstraction]:
    return [Abstraction(workspace, number) for number in range(len(workspace.slices))]


def inhabitant_name(sort: Sort) -> str:
    return f"any_{stem(sort.name)}"


def is_inhabitant(theory: Theory, name: str) -> bool:
    """Whether a predicate takes any one value apart, and calls itself or its like on the parts."""
    sorts, rules = theory.predicates[name].sorts, theory.program.get(name, [])
    return (
        len(sorts) == 1
        and sorts[0].kind == "data"
        and theory.predicates[name].inputs == (0,)
        and theory.predicates[name].span is None
        and [m.constructor for rule in rules for m in rule.matches]
        == [constructor.name for constructor in theory.datatypes[sorts[0]].constructors]
        and all(
            len(rule.matches) == 1
            and not rule.constraints
            and [call.args for call in rule.calls]
            == [(field,) for field in rule.matches[0].fields if field.sort.kind == "data"]
            for rule in rules
        )
    )


def _inhabitant_rules(
    theory: Theory, sort: Sort, predicates: dict[Sort, Predicate]
) -> Iterator[Clause]:
    for constructor in theory.datatypes[sort].constructors:
        builder = BlockBuilder()
        fields = [builder.variable(result_name(f.name), f.sort) for f in constructor.fields]
        value = builder.construct(sort, constructor, fields)
        for field in fields:
            if field.sort.kind == "data":
                builder.call(predicates[field.sort], [field])
        yield builder.rule(predicates[sort], [value])


def _ghost_choices(each: Catamorphism, ghosts: list[Var]) -> list[tuple[Var, ...]]:
    """A catamorphism with one parameter is taken at every ghost; one with more, at the first."""
    options = ([ghost for ghost in ghosts if ghost.sort == each.sorts[i]] for i in each.parameters)
    distinct = [chosen for chosen in product(*options) if len(set(chosen)) == len(chosen)]
    return distinct if len(each.parameters) == 1 else distinct[:1]

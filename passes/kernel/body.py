"""The body of a clause, kept in normal form.

Equal variables are one variable, so the body is an e-graph whose nodes are matches and
calls. Normalizing applies what holds of every least model: constructors are injective,
distinct and acyclic, and two calls of a functional predicate on the same inputs are one.
"""

from collections.abc import Iterable, Iterator

from chcc.ir.callgraph import components
from chcc.ir.module import Call, Clause, Match, Origin
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import (
    FALSE,
    TRUE,
    App,
    Lit,
    Term,
    Var,
    and_,
    apply,
    conjuncts,
    eq,
    not_,
    substitute,
    variables,
    within,
)
from chcc.passes.kernel.smt import holds
from chcc.passes.kernel.theory import Theory

Atom = tuple[str, tuple[Var, ...]]
_COMPARISON_BUDGET = 64  # constructors that one equality may be expanded through


class Body:
    """A mutable conjunction. Call `normalize` after adding to it, and `copy` to backtrack."""

    def __init__(self, theory: Theory, clause: Clause) -> None:
        self.theory = theory
        self.head = clause.head
        self.void = False  # known to be unsatisfiable
        self.unfolded: tuple[int | None, ...] = ()  # the labels of the clauses that went into it
        self.shapes: dict[Var, Match] = {}
        self.calls: dict[Atom, frozenset[Origin]] = {}
        self.values: dict[Var, Lit] = {}
        self.constraints: dict[Term, dict[Var, None]] = {}  # each with its variables
        self.age = {variable: age for age, variable in enumerate(clause.variables)}
        self._names = NameSupply(tuple(variable.name for variable in self.age))
        self._merged: dict[Var, Var] = {}
        self._results: dict[object, tuple[Var, ...]] = {}
        self._changed: set[Var] = set()
        self._reshaped = False
        self.include(clause, {variable: variable for variable in self.age})

    def copy(self) -> "Body":
        other = Body.__new__(Body)
        other.theory, other.head, other.void = self.theory, self.head, self.void
        other.unfolded, other._reshaped = self.unfolded, self._reshaped
        other.shapes = self.shapes.copy()
        other.calls = self.calls.copy()
        other.values = self.values.copy()
        other.constraints = self.constraints.copy()
        other.age = self.age.copy()
        other._names = self._names.copy()
        other._merged = self._merged.copy()
        other._results = self._results.copy()
        other._changed = self._changed.copy()
        return other

    def find(self, variable: Var) -> Var:
        """The variable that now stands for this one."""
        while variable in self._merged:
            variable = self._merged[variable]
        return variable

    def result(self, predicate: str, inputs: tuple[Var, ...]) -> tuple[Var, ...] | None:
        """All arguments of the call of a functional predicate on `inputs`, if it is here."""
        args = self._results.get((predicate, inputs))
        return args if args is not None and (predicate, args) in self.calls else None

    def built(self, sort: Sort, constructor: str, fields: tuple[Var, ...]) -> Var | None:
        """The variable that matches `constructor(fields)`, if there is one."""
        found = self._results.get((sort, constructor, fields))
        return found[0] if found and found[0] in self.shapes else None

    def formulas(self) -> list[Term]:
        """All but the calls, for an SMT query."""
        return [*map(holds, self.shapes.values()), *self._equations(), *self.constraints]

    def clause(self) -> Clause:
        head, sharing = self.head, []
        if head:
            parameters: dict[Var, None] = {}
            for parameter in head.args:
                if (found := self.find(parameter)) in parameters:
                    sharing.append(eq(parameter, found))
                parameters[parameter if found in parameters else found] = None
            head = Call(head.predicate, tuple(parameters))
        if self.void:
            return Clause(head, constraints=(FALSE,))
        calls = tuple(Call(*atom, origins) for atom, origins in self.calls.items())
        constraints = (*sharing, *self._equations(), *self.constraints)
        return Clause(head, tuple(self.shapes.values()), calls, constraints)

    def fresh(self, hint: str, sort: Sort) -> Var:
        variable = Var(self._names.fresh(hint), sort)
        self.age[variable] = len(self.age)
        return variable

    def bind(self, clause: Clause, args: tuple[Var, ...]) -> dict[Var, Var] | None:
        """Pass `args` to a rule and follow its patterns; `None` if it plainly cannot apply."""
        assert clause.head
        binding = dict(zip(clause.head.args, args))
        bound = -1
        while bound < len(binding):
            bound = len(binding)
            for match in clause.matches:
                if match.subject in binding and (shape := self.shapes.get(binding[match.subject])):
                    if shape.constructor != match.constructor:
                        return None
                    for field, value in zip(match.fields, shape.fields):
                        binding.setdefault(field, value)
        for constraint in clause.constraints:
            if all(variable in binding for variable in variables(constraint)):
                instance = self.simplify(substitute(constraint, binding))
                if instance == FALSE or not_(instance) in self.constraints:
                    return None
        return binding

    def include(
        self, clause: Clause, binding: dict[Var, Var], origins: frozenset[Origin] | None = None
    ) -> None:
        """Add a clause's body, with fresh variables for those not in `binding`."""
        for variable in clause.variables:
            if variable not in binding:
                binding[variable] = self.fresh(variable.name, variable.sort)
        for subject, constructor, fields in clause.matches:
            self.add_match(Match(binding[subject], constructor, tuple(binding[v] for v in fields)))
        for call in clause.calls:
            args = tuple([binding[arg] for arg in call.args])
            self.add_call(call.predicate, args, call.origins if origins is None else origins)
        for constraint in clause.constraints:
            self.add_constraint(substitute(constraint, binding))
        self.normalize()

    def add_match(self, match: Match) -> None:
        subject, fields = self.find(match.subject), self._found(match.fields)
        if (shape := self.shapes.get(subject)) is None:
            self.shapes[subject] = Match(subject, match.constructor, fields)
            self._changed.add(subject)
            self._reshaped = self._reshaped or bool(fields)
            self._share((subject.sort, match.constructor, fields), (subject,))
        elif shape.constructor == match.constructor:
            self._merge(shape.fields, fields)
        else:
            self.void = True

    def add_call(self, predicate: str, args: tuple[Var, ...], origins: frozenset[Origin]) -> None:
        atom = predicate, self._found(args)
        self.calls[atom] = self.calls[atom] | origins if atom in self.calls else origins
        if (mode := self.theory.functional.get(predicate)) is not None:
            self._share((predicate, tuple([atom[1][i] for i in mode])), atom[1])

    def add_constraint(self, formula: Term) -> None:
        for part in conjuncts(self.simplify(formula)):
            match part:
                case App():
                    if not self._absorb(part):
                        self.void = self.void or not_(part) in self.constraints
                        self.constraints[part] = variables(part)
                case Var():
                    self._assign(part, TRUE)
                case Lit():
                    self.void = True

    def _absorb(self, formula: App) -> bool:
        """Take in a formula that gives a variable a value, or makes two of them one."""
        if formula.op not in ("not", "=") or not isinstance(left := formula.args[0], Var):
            return False
        right = formula.args[1] if formula.op == "=" else FALSE
        if isinstance(right, Lit):
            self._assign(left, right)
        elif isinstance(right, Var) and left.sort == right.sort:
            self._merge((left,), (right,))
        else:
            return False
        return True

    def simplify(self, term: Term) -> Term:
        """An equivalent term that makes use of known values and shapes."""
        if isinstance(term, Var):
            term = self.find(term)
            return self.values.get(term, term)
        if isinstance(term, Lit):
            return term
        args = tuple([self.simplify(arg) for arg in term.args])
        if term.op == "=" and isinstance(args[0], Var) and isinstance(args[1], Var):
            return and_(*self._compare(args[0], args[1]))
        return term if args == term.args else apply(term.op, args, term.sort)

    def normalize(self) -> None:
        while self._changed and not self.void:
            changed, self._changed = self._changed, set()
            if any(variable in self._merged for variable in changed):
                self._rename(changed)
            for constraint in [c for c, v in self.constraints.items() if not changed.isdisjoint(v)]:
                if self.simplify(constraint) != constraint:
                    del self.constraints[constraint]
                    self.add_constraint(constraint)
        if self._reshaped and not self.void:
            self._reshaped = False
            graph = {subject: shape.fields for subject, shape in self.shapes.items()}
            self.void = any(len(c) > 1 or c[0] in graph[c[0]] for c in components(graph))

    def _rename(self, changed: set[Var]) -> None:
        shapes, self.shapes = self.shapes, {}
        for subject, shape in shapes.items():
            if subject in changed or subject in self.shapes or not changed.isdisjoint(shape.fields):
                self.add_match(shape)
            else:
                self.shapes[subject] = shape
        calls, self.calls = self.calls, {}
        for atom, origins in calls.items():
            if atom in self.calls or not changed.isdisjoint(atom[1]):
                self.add_call(*atom, origins)
            else:
                self.calls[atom] = origins
        for variable in [v for v in self.values if v in self._merged]:
            self._assign(variable, self.values.pop(variable))

    def _found(self, args: tuple[Var, ...]) -> tuple[Var, ...]:
        merged = self._merged
        if not merged or merged.keys().isdisjoint(args):
            return args
        return tuple([self.find(arg) if arg in merged else arg for arg in args])

    def _share(self, key: object, results: tuple[Var, ...]) -> None:
        """Congruence. An entry stays true of the variables even once its node is dropped."""
        known = self._results.get(key, results)
        if known is not results:
            self._merge(known, results)
            results = self._found(results)
        self._results[key] = results

    def _merge(self, lefts: Iterable[Var], rights: Iterable[Var]) -> None:
        for left, right in zip(lefts, rights):
            if left != right and (older := self.find(left)) != (younger := self.find(right)):
                if self.age[younger] < self.age[older]:
                    older, younger = younger, older
                self._reshaped = self._reshaped or older.sort.kind == "data"
                self._merged[younger] = older
                self._changed.add(younger)

    def _assign(self, variable: Var, value: Lit) -> None:
        variable = self.find(variable)
        if variable not in self.values:
            self.values[variable] = value
            self._changed.add(variable)
            if value.sort != BOOL:
                self._share((variable.sort, value), (variable,))
        elif self.values[variable] != value:
            self.void = True
        self.void = self.void or within(value, variable.sort) == FALSE

    def _compare(self, left: Var, right: Var) -> Iterator[Term]:
        """Conjuncts equivalent to `left = right`."""
        pending, budget = [(left, right)], _COMPARISON_BUDGET
        while pending:
            left, right = map(self.find, pending.pop())
            one, other = self.shapes.get(left), self.shapes.get(right)
            if left != right and one and other and budget:
                budget -= 1
                if one.constructor != other.constructor:
                    yield FALSE
                    return
                pending += zip(one.fields[::-1], other.fields[::-1])
            else:
                if self.age[right] < self.age[left]:
                    left, right = right, left
                yield eq(self.values.get(left, left), self.values.get(right, right))

    def _equations(self) -> Iterator[Term]:
        return (eq(variable, value) for variable, value in self.values.items())

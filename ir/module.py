"""Clauses and modules."""

from functools import cached_property
from typing import NamedTuple

from chcc.ir.datatypes import held_by
from chcc.ir.diagnostics import Span
from chcc.ir.records import record
from chcc.ir.sorts import Constructor, Datatype, Sort
from chcc.ir.terms import Term, Var, subterms, variables

Mode = tuple[int, ...]  # the positions of a predicate's inputs, ascending

FORMAT_VERSIONS = (1, 2)


class Origin(NamedTuple):
    """Which call of its statement a call descends from, and whether by an unfolding."""

    call: int
    strict: bool


class Call(NamedTuple):
    """A predicate applied to variables, each of exactly the parameter's sort."""

    predicate: str
    args: tuple[Var, ...]
    origins: frozenset[Origin] = frozenset()


class Match(NamedTuple):
    """`subject = constructor(fields)`: it takes a value apart, or builds one."""

    subject: Var
    constructor: str
    fields: tuple[Var, ...] = ()


@record
class Clause:
    """A block: `head :- matches, calls, constraints`.

    The head's parameters are distinct variables. Every other variable is bound where it
    first occurs in a match or a call, or else is a free choice. No two variables share a
    name. A clause with no head belongs to a `goal`, and says that its body never holds.
    """

    head: Call | None
    matches: tuple[Match, ...] = ()
    calls: tuple[Call, ...] = ()
    constraints: tuple[Term, ...] = ()
    goal: str | None = None
    span: Span | None = None
    label: int | None = None  # the number by which kernel steps and dumps refer to it
    statement: str | None = None  # the statement that it was derived from

    @cached_property
    def variables(self) -> tuple[Var, ...]:
        found = list(self.head.args if self.head else ())
        for match in self.matches:
            found += (match.subject, *match.fields)
        for call in self.calls:
            found += call.args
        return tuple(dict.fromkeys(found) | variables(*self.constraints))


@record
class Predicate:
    """A relation. Its mode is advice; the flags show what the kernel proved in that mode.

    An `unknown` one has no clauses, and stands for any total function of its `inputs`.
    """

    name: str
    sorts: tuple[Sort, ...]
    span: Span | None = None
    inputs: Mode | None = None
    functional: bool = False
    total: bool = False
    catamorphism: bool = False
    unknown: bool = False


@record
class Axiom:
    """A headless clause that is assumed: the unknown functions are such that it cannot fire.

    The frontend vouches for a `definitional` one: it only says what some auxiliary functions
    are, and such functions exist whatever the others do. Reports name all other axioms.
    If it names its `witness`, which it calls once, then for each input of that function, and
    whatever it does on other inputs, some result keeps the axiom from firing there.
    """

    name: str
    clause: Clause
    definitional: bool = False
    witness: str | None = None


@record
class Goal:
    """A named claim. It holds if no clause of it, or of a goal that it `needs`, can fire."""

    name: str
    span: Span | None = None
    needs: tuple[str, ...] = ()


@record
class Statement:
    """A definition (with a head) or a lemma (without), as it was first stated."""

    name: str
    clause: Clause
    proved: bool = False


@record
class Slice:
    """The catamorphisms that stand for the data in some goals and in their definitions."""

    catamorphisms: tuple[str, ...]
    members: tuple[str, ...]  # names of statements


@record
class Module:
    """A set of Horn clauses. A goal must hold for all unknown functions that meet the axioms.

    `statements`, `slices` and origins record a derivation under way, so that a dump can
    resume it. They add nothing to what the clauses mean.
    """

    datatypes: tuple[Datatype, ...] = ()
    predicates: tuple[Predicate, ...] = ()
    clauses: tuple[Clause, ...] = ()
    goals: tuple[Goal, ...] = ()
    statements: tuple[Statement, ...] = ()
    slices: tuple[Slice, ...] = ()
    axioms: tuple[Axiom, ...] = ()

    @cached_property
    def unknowns(self) -> tuple[Predicate, ...]:
        return tuple(predicate for predicate in self.predicates if predicate.unknown)

    @property
    def format_version(self) -> int:
        """The oldest version of the text and JSON forms that can hold it."""
        return 2 if self.unknowns or self.axioms or self.has_arrays else 1

    @cached_property
    def sorts(self) -> dict[Sort, None]:
        """All that it mentions, and all that their values may hold."""
        clauses = (*self.clauses, *(axiom.clause for axiom in self.axioms))
        used = {term.sort: None for clause in clauses for term in subterms(*clause.constraints)}
        declared = (sort for predicate in self.predicates for sort in predicate.sorts)
        return held_by([*self.datatype, *declared, *used], self.datatype)

    @cached_property
    def has_arrays(self) -> bool:
        return any(sort.parts for sort in self.sorts)

    @cached_property
    def verified_arrays(self) -> set[Sort]:
        """The verifier's notes, so that it looks into each sort of arrays once."""
        return set()

    @cached_property
    def datatype(self) -> dict[Sort, Datatype]:
        return {datatype.sort: datatype for datatype in self.datatypes}

    @cached_property
    def constructor(self) -> dict[tuple[Sort, str], Constructor]:
        """By sort and name. A file of facts may have as many constructors as clauses."""
        return {(sort, case.name): case for sort, cases in self.datatypes for case in cases}

    @cached_property
    def predicate(self) -> dict[str, Predicate]:
        return {predicate.name: predicate for predicate in self.predicates}

    @cached_property
    def clauses_of(self) -> dict[str, list[Clause]]:
        """The clauses of each predicate."""
        table: dict[str, list[Clause]] = {predicate.name: [] for predicate in self.predicates}
        for clause in self.clauses:
            if clause.head:
                table[clause.head.predicate].append(clause)
        return table


class Interpretation(NamedTuple):
    """A formula that holds of every derivable atom of a predicate: one entry of a model."""

    predicate: str
    parameters: tuple[Var, ...]
    formula: Term

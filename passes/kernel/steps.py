"""The kernel's language. A list of steps is at once an explanation and a certificate."""

from collections.abc import Iterator, Mapping
from typing import TypeAlias, TypeVar

from chcc.ir.module import Clause, Interpretation, Predicate
from chcc.ir.records import record
from chcc.ir.sorts import Sort
from chcc.ir.terms import Term, Var
from chcc.passes.kernel.contracts.steps import Follow


class Rejected(Exception):
    """A step's side condition does not hold."""


_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


def look_up(table: Mapping[_Key, _Value], key: _Key, kind: str) -> _Value:
    """The entry that a step names. A step may name anything, so a miss is a rejection."""
    if key not in table:
        raise Rejected(f"there is no {kind} {key.name if isinstance(key, Sort) else key}")
    return table[key]


# Rules rewrite the body of one clause into zero or more cases.


@record
class Unfold:
    """Replace a call by the body of each clause that can derive it."""

    predicate: str
    args: tuple[Var, ...]
    keep: bool = False  # leave the call in place too


@record
class Split:
    """One case for each constructor of a datatype variable, or for a formula and its negation."""

    subject: Term


@record
class AddCall:
    """Add a call of a total predicate, with new variables for its results."""

    predicate: str
    inputs: tuple[Var, ...]


@record
class AddValue:
    """Add a new variable equal to a term, or to a constructor applied to variables."""

    term: Term
    sort: Sort


@record
class Occurrence:
    """Where a statement's body occurs in a clause.

    If a variable of the statement meets two variables, their equality becomes a condition.
    """

    statement: str
    calls: tuple[tuple[Var, ...], ...]  # for each of its calls, the arguments of one here
    subjects: tuple[Var, ...] = ()  # for each of its matches, the subject of one here
    choices: tuple[Term, ...] = ()  # for each of its other variables, a value


@record
class Inject:
    """Add the conclusion of a lemma: that its constraints do not all hold."""

    lemma: Occurrence


@record
class Fold:
    """Add the head of a definition whose constraints follow from this body."""

    definition: Occurrence


@record
class Deduce:
    """Add a formula that the matches and constraints entail. `false` deletes the clause."""

    formula: Term


@record
class Weaken:
    """Drop parts of the body."""

    calls: tuple[tuple[str, tuple[Var, ...]], ...] = ()
    matches: tuple[Var, ...] = ()  # by subject
    constraints: tuple[Term, ...] = ()


Rule: TypeAlias = Unfold | Split | AddCall | AddValue | Inject | Fold | Deduce | Weaken


@record
class Script:
    """Rules in sequence, of which only the last may branch; then a script for each case.

    With no `cases`, those of the last rule stay open.
    """

    rules: tuple[Rule, ...] = ()
    cases: "tuple[Script, ...]" = ()

    def all_rules(self) -> Iterator[Rule]:
        yield from self.rules
        for case in self.cases:
            yield from case.all_rules()


# These steps keep the program's least model, and so all that is known about it.


@record
class Declare:
    """Add new predicates with their clauses, such as a discovered catamorphism."""

    predicates: tuple[Predicate, ...]
    clauses: tuple[Clause, ...]


@record
class Certify:
    """Prove a group of predicates functional, or total, in the given modes."""

    modes: tuple[tuple[str, tuple[int, ...]], ...]
    total: bool
    descent: tuple[Follow, ...] = ()  # a proof that they end, if that is not plain to see


@record
class State:
    """Define a new predicate by one clause, or conjecture a lemma (a clause with no head)."""

    name: str
    clause: Clause
    measured: tuple[int, ...] | None = None  # the calls to induct on; by default all


@record
class Derive:
    """Rewrite one open clause of a statement."""

    label: int
    script: Script


@record
class Solve:
    """Delete open headless clauses that a checked model makes true."""

    model: tuple[Interpretation, ...]
    labels: tuple[int, ...]


# These change the least model, so the kernel starts afresh from the clauses they leave.


@record
class Revise:
    """Rewrite clauses of the program, with no fold, no added call and no unproved lemma."""

    scripts: tuple[tuple[int, Script], ...] = ()
    axioms: tuple[tuple[str, Script], ...] = ()  # each is unfolded, and keeps its first case


@record
class Replace:
    """Redefine predicates by what proved lemmas say of them; each lemma's first call is one."""

    lemmas: tuple[str, ...]


@record
class Retype:
    """Represent datatypes by what they encode: naturals, Booleans, enumerations, tuples."""

    sorts: tuple[Sort, ...]
    unions: tuple[Sort, ...] = ()  # each becomes a number and some slots, which may lose precision


@record
class Narrow:
    """Make naturals of the integers at some positions of predicates.

    As `results`, they are never derived negative; otherwise, they are never passed negative.
    """

    positions: tuple[tuple[str, int], ...]
    results: bool


@record
class Subsumption:
    """Clause `label` holds all of clause `by`, once that one's variables take these values."""

    label: int
    by: int
    values: tuple[Var, ...]


@record
class Subsume:
    """Delete clauses of the program, each subsumed by one that is still there."""

    clauses: tuple[Subsumption, ...]


@record
class Prune:
    """Keep only these goals, the goals that they need, and the predicates that those use."""

    goals: tuple[str, ...]


_Keeping: TypeAlias = Declare | Certify | State | Derive | Solve
Step: TypeAlias = _Keeping | Revise | Replace | Retype | Narrow | Subsume | Prune

"""The language of proofs about procedures. A list of `Follow` steps is a certificate."""

from typing import Literal, NamedTuple, TypeAlias

from chcc.ir.records import record
from chcc.ir.terms import Term

# Of a call: its pre- and postcondition; how its results are computed; all else that its body does.
CallPart: TypeAlias = Literal["contract", "body", "hints"]


class Guarantee(NamedTuple):
    """A formula over a procedure's parameters and results, as a further postcondition."""

    procedure: str
    formula: Term


class Measure(NamedTuple):
    """Integers over a procedure's parameters, which are compared lexicographically."""

    procedure: str
    terms: tuple[Term, ...]


@record
class Advance:
    """Run the procedure's own instructions, up to the one at `position`."""

    position: int


@record
class Expand:
    """Add what one part of a call says, if that call has returned."""

    call: int
    part: CallPart


@record
class Instantiate:
    """Add that the body of a quantifier holds of some values, if the quantifier does."""

    call: int
    values: tuple[Term, ...]


@record
class Conclude:
    """Prove what is due here: a check, the descent of a recursive call or, at the end, a lemma."""

    premises: tuple[int, ...] = ()  # the claims that it leans on, as the frame numbers them
    lemma: int = 0


Move: TypeAlias = Advance | Expand | Instantiate | Conclude


@record
class Follow:
    """Follow one procedure from its start, and prove some of its obligations on the way."""

    procedure: str
    lemmas: tuple[Guarantee, ...] = ()  # to use with contracts, and to prove
    ranking: tuple[Measure, ...] = ()  # for it and for each procedure that it recurs with
    moves: tuple[Move, ...] = ()

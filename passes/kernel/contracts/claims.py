"""What is claimed of procedures, and what the proof of each claim leans on."""

from collections.abc import Iterable
from typing import TypeAlias

from chcc.ir.records import record
from chcc.passes.kernel.contracts.steps import Guarantee


@record
class Holds:
    """No run fails a check of the goal."""

    goal: str


@record
class Ends:
    """Every run of the procedure ends."""

    procedure: str


RunClaim: TypeAlias = Holds | Ends | Guarantee


class Claims:
    """Proofs may lean on each other in a cycle, since each leans only on the earlier part of a run.

    Of the claims that fail in some run, take the failure that comes first. All that its proof
    leans on has held until then, so it is no failure.
    """

    def __init__(self) -> None:
        self._premises: dict[RunClaim, tuple[RunClaim, ...]] = {}
        self._established: set[RunClaim] = set()

    def copy(self) -> "Claims":
        other = Claims()
        other._premises, other._established = self._premises.copy(), self._established.copy()
        return other

    def conclude(self, claim: RunClaim, premises: Iterable[RunClaim]) -> None:
        """Record a proof. It replaces an earlier one, unless that is complete."""
        if not self.established(claim):
            self._premises[claim] = tuple(dict.fromkeys(premises))

    def concluded(self, claim: RunClaim) -> bool:
        return claim in self._premises

    def missing(self, claim: RunClaim) -> list[RunClaim]:
        """The claims with no proof that this one leans on, directly or not; or else itself."""
        support, missing = {claim: None}, []
        pending = [claim]
        for each in pending:
            if each in self._established:
                continue
            if each not in self._premises:
                missing.append(each)
            for premise in self._premises.get(each, ()):
                if premise not in support:
                    support[premise] = None
                    pending.append(premise)
        if not missing:
            self._established.update(support)
        return missing

    def support(self, claim: RunClaim) -> list[RunClaim]:
        """The claim, and all that it leans on."""
        found, seen = [claim], {claim}
        for each in found:
            new = [premise for premise in self._premises.get(each, ()) if premise not in seen]
            seen.update(new)
            found += new
        return found

    def established(self, claim: RunClaim) -> bool:
        return claim in self._established or not self.missing(claim)

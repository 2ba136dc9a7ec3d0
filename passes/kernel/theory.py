"""What the kernel knows about the least model of one program."""

from dataclasses import dataclass, field, replace

from chcc.ir.module import Clause, Mode, Predicate
from chcc.ir.sorts import Datatype, Sort


@dataclass
class Theory:
    """Only the kernel adds to its theory; passes read it."""

    datatypes: dict[Sort, Datatype]
    predicates: dict[str, Predicate]  # of the program, and those that statements define
    program: dict[str, list[Clause]]
    statements: dict[str, Clause] = field(default_factory=dict)
    functional: dict[str, Mode] = field(default_factory=dict)
    total: dict[str, Mode] = field(default_factory=dict)

    def is_unknown(self, predicate: str) -> bool:
        """Whether it stands for any total function. It is in the program, with no clause."""
        return self.predicates[predicate].unknown

    def copy(self) -> "Theory":
        tables = ("predicates", "program", "statements", "functional", "total")
        return replace(self, **{table: getattr(self, table).copy() for table in tables})

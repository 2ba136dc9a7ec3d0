"""The operator table: standard Prolog's, with those of clpfd, VeriCaT and Eldarica."""

from typing import NamedTuple

_DECLARATIONS = "type pred mode cata cata_abs spec fun query ignore logic"
_STANDARD = (
    (1200, "xfx", ":- -->"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous initialization multifile table public meta_predicate"),
    (1150, "fx", _DECLARATIONS),
    (1140, "xfx", "==>"),
    (1130, "xfx", "--->"),
    (1105, "xfx", "=> & v"),
    (1104, "xfy", "|"),  # above `;`, as in SWI-Prolog, and below VeriCaT's `=>`
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", r"\+ not"),
    (760, "yfx", "#<==> #<=>"),
    (750, "xfy", "#==> #=>"),
    (750, "yfx", "#<=="),
    (740, "yfx", r"#\/"),
    (740, "xfy", "or"),
    (730, "yfx", "#\\"),
    (720, "xfy", "and"),
    (720, "yfx", "#/\\"),
    (710, "fy", "#\\"),
    (700, "xfx", r"= \= == \== =:= =\= =/= != # < > =< >= is =.. @< @> @=< @>= =@= \=@="),
    (700, "xfx", r"#= #\= #< #> #=< #>= in ins as"),
    (600, "xfy", ":"),
    (500, "yfx", r"+ - /\ \/"),
    (450, "xfx", ".."),
    (400, "yfx", "* / // mod rem div xor << >>"),
    (300, "fy", "~"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
    (100, "yfx", "::"),
)
STANDARD_NAMES = frozenset(name for _, _, names in _STANDARD for name in names.split())


class Operator(NamedTuple):
    """`left` and `right` are the highest priorities that its operands may have."""

    name: str
    priority: int
    left: int | None
    right: int | None


class Operators:
    def __init__(self) -> None:
        self.prefix: dict[str, Operator] = {}
        self.infix: dict[str, Operator] = {}
        self.postfix: dict[str, Operator] = {}
        self.tables = self.prefix, self.infix, self.postfix
        self.dialect: set[str] = set()  # prefix operators that are plain atoms in SWI-Prolog
        for priority, shape, names in _STANDARD:
            for name in names.split():
                self.define(name, priority, shape)
        self.dialect.update(_DECLARATIONS.split(), ("not", "~"))

    def define(self, name: str, priority: int, shape: str) -> None:
        table = self.infix if len(shape) == 3 else self.prefix if shape[0] == "f" else self.postfix
        limit = {"x": priority - 1, "y": priority}
        table[name] = Operator(name, priority, limit.get(shape[0]), limit.get(shape[-1]))
        if table is self.prefix:
            self.dialect.discard(name)
        if not priority:
            del table[name]

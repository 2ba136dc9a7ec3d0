"""Gives each name of a module an SMT-LIB symbol that collides with nothing."""

import re
from collections.abc import Iterable

from chcc.ir.module import Module
from chcc.ir.sorts import Sort, theory_name
from chcc.ir.terms import Var

# Bars do not help these: `|and|` is `and`. They are SMT-LIB's, Z3's and Eldarica's.
_BUILT_IN = re.compile(
    r"""[!_=<>+*/^~&-]|=>|<=|>=|&&|as|exists|forall|lambda|let|match|par|true|false|not|and|or
      |xor|ite|if|iff|implies|equals|equiv|distinct|if_then_else|div|mod|rem|abs|div0|mod0|rem0
      |to_real|to_int|is_int|divisible|divides|pi|euler|exp|log|a?(sin|cos|tan)h?|min|max|is
      |select|store|const|default|map|union|intersection|setminus|complement|subset|choice
      |concat|extract|repeat|(zero|sign)_extend|(ext_)?rotate_(left|right)|mkbv|bit2bool|bit[01]
      |bv\w*|[us]bv_to_int|(int|nat)(2|_to_)bv|fp|to_fp\w*|to_ieee_bv|NaN|[+-](oo|zero)
      |R(NE|NA|TP|TN|TZ)|round(Toward|Nearest)\w*|_size|eps|as-array|array-ext|root-obj|case-def
      |at-(most|least)|pb(le|ge|eq)|update-field|\w+(-\w+)?-(order|closure)|lbl\w*|pattern
      |(str|seq|re|fp|set|char|int)\.[^!]*|query![0-9]+"""
    # commands, which Eldarica reads as keywords
    r"""|assert|push|pop|exit|echo|reset|simplify|ignore|rule|query
      |(declare|define|check|get|set|reset)-[a-z-]*|NUMERAL|DECIMAL|STRING|BINARY|HEXADECIMAL""",
    re.VERBOSE,
)
_BUILT_IN_SORT = re.compile(
    r"Bool|bool|Int|Real|Array|BitVec|List|Seq|Set|FiniteSet|String|StringSequence|RegEx|RegLan"
    r"|Unicode|Char|Proof|RoundingMode|Float(ingPoint|16|32|64|128)|Table|Heap|->"
)
_PLAIN = re.compile(r"[A-Za-z_][A-Za-z0-9_!]*")
_UNQUOTABLE = re.compile(r"[|\\\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]|^(?=[.@]|is-|$)")


class _Namespace:
    def __init__(self, *reserved: re.Pattern[str], outer: "_Namespace | None" = None) -> None:
        self.taken: set[str] = set()
        self._outer_taken = outer.taken if outer else frozenset[str]()
        self._outer_last: dict[str, int] = outer._last if outer else {}
        self._reserved = reserved
        self._last: dict[str, int] = {}

    def claim(self, name: str) -> str:
        stem = name = _UNQUOTABLE.sub("_", name)
        while (
            name in self.taken
            or name in self._outer_taken
            or any(pattern.fullmatch(name) for pattern in self._reserved)
        ):
            self._last[stem] = self._last.get(stem, self._outer_last.get(stem, 0)) + 1
            name = f"{stem}!{self._last[stem]}"
        self.taken.add(name)
        return name if _PLAIN.fullmatch(name) else f"|{name}|"


class Symbols:
    """A name that is taken gains `!1`, `!2` and so on. `anonymous` symbols are mere numbers."""

    def __init__(self, module: Module, anonymous: bool = False) -> None:
        self._anonymous = anonymous
        self._functions = _Namespace(_BUILT_IN)
        sorts = _Namespace(_BUILT_IN, _BUILT_IN_SORT)
        self.predicates = {p.name: self._claim(p.name, "P") for p in module.predicates}
        self.datatypes: dict[Sort, str] = {}
        self.constructors: dict[tuple[Sort, str], str] = {}
        self.selectors: dict[tuple[Sort, str], list[str]] = {}
        for number, datatype in enumerate(module.datatypes):
            sort = datatype.sort
            self.datatypes[sort] = sorts.claim(f"D{number}" if anonymous else sort.name)
            for name, fields in datatype.constructors:
                self.constructors[sort, name] = self._claim(name, "C")
                self.selectors[sort, name] = [self._claim(field.name, "S") for field in fields]
        self.failure = self._claim("failure", "P")  # heads the goals, if there are several
        self.unused = self._claim("CHC_COMP_UNUSED", "U")  # for a clause with no variable

    def _claim(self, name: str, letter: str) -> str:
        count = len(self._functions.taken)
        return self._functions.claim(f"{letter}{count}" if self._anonymous else name)

    def sort(self, sort: Sort) -> str:
        return theory_name(sort, self.datatypes)

    def variables(self, variables: Iterable[Var]) -> dict[Var, str]:
        """Symbols for the variables of one clause, which hide no other symbol."""
        if self._anonymous:
            return {variable: f"x{number}" for number, variable in enumerate(variables)}
        local = _Namespace(_BUILT_IN, outer=self._functions)
        return {variable: local.claim(variable.name) for variable in variables}

"""The built-in operators: their sorts, and their reduction to the IR's few."""

import re
from itertools import combinations, pairwise

from chcc.frontends.conventions import MAX_DIGITS
from chcc.frontends.smtlib.expressions import LITERAL, MAX_TERMS, Expr, Graph, literal
from chcc.frontends.smtlib.reader import Form
from chcc.frontends.smtlib.signature import REAL, Signature, bit_vector
from chcc.ir import strings
from chcc.ir.arrays import CONSTANT, READ, WRITE
from chcc.ir.diagnostics import CompileError
from chcc.ir.sorts import BOOL, INT, Sort
from chcc.ir.terms import OPAQUE

CORE = frozenset({"true", "false", "not", "and", "or", "=>", "xor", "=", "distinct", "ite"})
_SYNONYMS = {"implies": "=>", "iff": "=", "if": "ite", "bv2int": "bv2nat", "ubv_to_int": "bv2nat"}
_COMPARISONS = ("<=", "<", ">=", ">")
_ARITHMETIC = ("+", "-", "*", "/", "div", "mod", "rem", "abs", "to_real", "to_int", "is_int")
_BIT_UNARY = ("bvnot", "bvneg")
_BIT_BINARY = (
    *("bvadd", "bvsub", "bvmul", "bvudiv", "bvurem", "bvsdiv", "bvsrem", "bvsmod", "bvand"),
    *("bvor", "bvxor", "bvnand", "bvnor", "bvxnor", "bvshl", "bvlshr", "bvashr"),
)
_BIT_COMPARISONS = ("bvult", "bvule", "bvugt", "bvuge", "bvslt", "bvsle", "bvsgt", "bvsge")
_BITS = (*_BIT_UNARY, *_BIT_BINARY, *_BIT_COMPARISONS, "bvcomp", "concat", "bv2nat")
_NUMBER = re.compile(r"(-?)([0-9]+)(\.[0-9]+)?|#x[0-9a-fA-F]+|#b[01]+")


def constant(atom: str, form: Form, index: int) -> Expr | None:
    """The literal that an atom spells, if it spells one."""
    if atom in ("true", "false"):
        return literal(atom == "true", form)
    if atom[0] == '"':
        if not (atom.isascii() and atom.isprintable()):  # solvers disagree on the others
            message = "write a character that is not printable ASCII as an escape, like `\\u{e9}`"
            raise form.error("unsupported", message, index)
        return Expr(strings.string(strings.text_of(atom)).op, (), strings.STRING, form)
    number = _NUMBER.fullmatch(atom)
    if number is None:
        return None
    if len(atom) > MAX_DIGITS:
        raise form.error("limit", f"this number has more than {MAX_DIGITS:,} digits", index)
    if atom[0] == "#":
        width = (len(atom) - 2) * (4 if atom[1] == "x" else 1)
        return Expr(OPAQUE + atom, (), bit_vector(width), form)
    return _real(atom, form) if number[3] else literal(int(atom), form)


def _real(decimal: str, form: Form) -> Expr:
    value = Expr(OPAQUE + decimal.lstrip("-"), (), REAL, form)
    return Expr(OPAQUE + "-", (value,), REAL, form) if decimal[0] == "-" else value


def _width(sort: Sort) -> int:
    is_bits = sort.kind == "opaque" and sort.name.startswith("(_ BitVec ")
    return int(sort.name[10:-1]) if is_bits else 0


class Application:
    """One application of a built-in operator."""

    def __init__(self, signature: Signature, graph: Graph, form: Form, args: list[Expr]) -> None:
        self._signature = signature
        self._graph = graph
        self._form = form
        self._args = args
        self._name = ""

    def named(self, name: str) -> Expr | None:
        """Apply the operator of that name, if there is one."""
        self._name = name
        name = _SYNONYMS.get(name, name)
        if name in ("=", "distinct"):
            return self._equality(name)
        if name in ("and", "or", "not", "=>", "xor"):
            return self._connective(name)
        if name == "ite":
            self._require(len(self._args) == 3 and self._args[0].sort == BOOL)
            branches = self._alike(self._args[1:])
            return self._node("ite", branches[0].sort, self._args[0], *branches)
        if name in _COMPARISONS or name in _ARITHMETIC:
            self._require(self._args and all(arg.sort in (INT, REAL) for arg in self._args))
            return self._comparison(name) if name in _COMPARISONS else self._arithmetic(name)
        if name in (READ, WRITE):
            return self._array(name)
        if name.startswith(("str.", "re.", "seq.")):
            message = f"`{name}` is not supported: strings can only be compared with `=`"
            raise self._form.error("unsupported", message, 0)
        return self._bits(name) if name in _BITS else None

    def indexed(self, head: Form) -> Expr:
        """Apply `(_ name index...)`."""
        self._name = name = head.symbol(1, "an operator")
        indices = [head.numeral(n) for n in range(2, len(head))]
        op = f"{OPAQUE}(_ {name} {' '.join(map(str, indices))})"
        sorts = [arg.sort for arg in self._args]
        width = _width(sorts[0]) if len(sorts) == 1 else 0
        match name, indices:
            case "divisible", [divisor] if divisor and sorts == [INT]:
                remainder = self._node("mod", INT, self._args[0], literal(divisor, head))
                return self._node("=", BOOL, remainder, literal(0, head))
            case "int2bv" | "int_to_bv", [result] if result and sorts == [INT]:
                op = f"{OPAQUE}(_ int2bv {result})"
            case "extract", [high, low] if low <= high < width:
                result = high - low + 1
            case "zero_extend" | "sign_extend", [more] if width:
                result = width + more
            case "rotate_left" | "rotate_right", [_] if width:
                result = width
            case "repeat", [times] if width and times:
                result = width * times
            case _, [result] if result and not sorts and re.fullmatch("bv[0-9]{1,1000}", name):
                op = f"{OPAQUE}(_ bv{int(name[2:]) % 2**result} {result})"
            case _:
                raise self._mismatch()
        self._require(result < 1_000_000)
        return self._node(op, bit_vector(result), *self._args)

    def constant_array(self, sort: Sort) -> Expr:
        self._name = "const"
        family, parts = self._signature.origin.get(sort, (None, ()))
        self._require(family is self._signature.array and len(self._args) == 1)
        return self._node(CONSTANT, sort, self._as(self._args[0], parts[1]))

    def _connective(self, name: str) -> Expr:
        args = self._args
        self._require(all(arg.sort == BOOL for arg in args))
        if name in ("and", "or"):
            return self._node(name, BOOL, *args) if args else literal(name == "and", self._form)
        self._require(len(args) == 1 if name == "not" else len(args) > 1)
        if name != "xor":
            return self._node(name, BOOL, *args)
        result = args[0]
        for arg in args[1:]:
            result = self._node("not", BOOL, self._equal(result, arg))
        return result

    def _equality(self, name: str) -> Expr:
        self._require(len(self._args) > 1)
        args = self._alike(self._args)
        if name == "=":
            return self._all([self._equal(*pair) for pair in pairwise(args)])
        if len(args) ** 2 > MAX_TERMS:
            raise self._form.error("limit", f"`distinct` expands to over {MAX_TERMS:,} terms")
        pairs = combinations(args, 2)
        return self._all([self._node("not", BOOL, self._equal(*pair)) for pair in pairs])

    def _equal(self, left: Expr, right: Expr) -> Expr:
        if left.sort == BOOL:
            for truth, formula in ((left, right), (right, left)):
                if truth.op == LITERAL:
                    return formula if truth.value else self._node("not", BOOL, formula)
        return self._node("=", BOOL, left, right)

    def _comparison(self, name: str) -> Expr:
        self._require(len(self._args) > 1)
        args = self._alike(self._args)
        op = (OPAQUE if args[0].sort == REAL else "") + name.replace(">", "<")
        step = -1 if ">" in name else 1
        return self._all([self._node(op, BOOL, *pair[::step]) for pair in pairwise(args)])

    def _arithmetic(self, name: str) -> Expr:
        args = self._alike(self._args)
        if name in ("to_real", "to_int", "is_int"):
            self._require(len(args) == 1)
            real = self._as(args[0], REAL)
            sort = INT if name == "to_int" else BOOL
            return real if name == "to_real" else self._node(OPAQUE + name, sort, real)
        if name == "/":
            args = [self._as(arg, REAL) for arg in args]
        sort = args[0].sort
        prefix = OPAQUE if sort == REAL else ""
        zero = self._as(literal(0, self._form), sort)
        if name == "abs":
            self._require(len(args) == 1)
            negative = self._node(prefix + "<", BOOL, args[0], zero)
            return self._node("ite", sort, negative, self._negated(args[0]), args[0])
        if name == "-" and len(args) == 1:
            return self._negated(args[0])
        if name == "+" and len(args) > 1:
            return self._node(prefix + name, sort, *args)
        self._require(name not in ("/", "div") or len(args) > 1)
        self._require(name not in ("mod", "rem") or len(args) == 2)
        self._require(name not in ("div", "mod", "rem") or sort == INT)
        if name == "rem":  # Z3's: it has the sign of the divisor
            value = self._node("mod", INT, *args)
            negative = self._node("<", BOOL, args[1], zero)
            return self._node("ite", INT, negative, self._negated(value), value)
        result = args[0]
        for arg in args[1:]:
            result = self._node(prefix + name, sort, result, arg)
        return result

    def _negated(self, number: Expr) -> Expr:
        if number.sort == REAL:
            return self._node(OPAQUE + "-", REAL, number)
        if number.op == LITERAL:
            return literal(-number.value, self._form)
        return self._node("*", INT, literal(-1, self._form), number)

    def _array(self, name: str) -> Expr:
        self._require(len(self._args) == (2 if name == READ else 3))
        array = self._args[0]
        family, parts = self._signature.origin.get(array.sort, (None, ()))
        self._require(family is self._signature.array)
        rest = [self._as(arg, sort) for arg, sort in zip(self._args[1:], parts)]
        return self._node(name, parts[1] if name == READ else array.sort, array, *rest)

    def _bits(self, name: str) -> Expr:
        result, rest = self._args[:1], self._args[1:]
        self._require(result and all(_width(arg.sort) for arg in self._args))
        first = result[0]
        if name in _BIT_UNARY or name == "bv2nat":
            self._require(not rest)
            return self._node(OPAQUE + name, INT if name == "bv2nat" else first.sort, first)
        self._require(rest and (name == "concat" or self._alike(self._args)))
        if name in _BIT_COMPARISONS or name == "bvcomp":
            self._require(len(rest) == 1)
            return self._node(
                OPAQUE + name, bit_vector(1) if name == "bvcomp" else BOOL, *self._args
            )
        for arg in rest:
            width = _width(first.sort) + (_width(arg.sort) if name == "concat" else 0)
            self._require(width < 1_000_000)
            first = self._node(OPAQUE + name, bit_vector(width), first, arg)
        return first

    def _alike(self, args: list[Expr]) -> list[Expr]:
        sort = args[0].sort
        if sort == INT and any(arg.sort == REAL for arg in args):
            sort = REAL
        return [arg if arg.sort == sort else self._as(arg, sort) for arg in args]

    def _as(self, arg: Expr, sort: Sort) -> Expr:
        result = coerce(self._graph, arg, sort)
        self._require(result.sort == sort)
        return result

    def _all(self, parts: list[Expr]) -> Expr:
        return parts[0] if len(parts) == 1 else self._node("and", BOOL, *parts)

    def _node(self, op: str, sort: Sort, *args: Expr) -> Expr:
        return self._graph.node(op, args, sort, self._form)

    def _require(self, condition: object) -> None:
        if not condition:
            raise self._mismatch()

    def _mismatch(self) -> CompileError:
        sorts = " ".join(self._signature.show(arg.sort) for arg in self._args[:10])
        message = f"`{self._name}` cannot be applied to arguments of the sorts ({sorts})"
        return self._form.error("sort-mismatch", message)


def coerce(graph: Graph, term: Expr, sort: Sort) -> Expr:
    """Read an integer as a real where one is wanted, as solvers do. Other terms stay."""
    if sort != REAL or term.sort != INT:
        return term
    if term.op == LITERAL:
        return _real(f"{term.value}.0", term.form)
    return graph.node(OPAQUE + "to_real", (term,), REAL, term.form)

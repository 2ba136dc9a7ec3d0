"""An operator-precedence reader. It recurses on brackets only, never on a chain or a list."""

from collections.abc import Iterator
from typing import NamedTuple

from chcc.frontends.prolog.lexer import Token, tokens
from chcc.frontends.prolog.syntax import (
    Compound,
    Lookalike,
    Node,
    Number,
    Sentence,
    Variable,
    elements,
    subterms,
)
from chcc.ir.diagnostics import CompileError, Note, Span
from chcc.notation.prolog.builtins import CLPFD, END_OF_FILE
from chcc.notation.prolog.functors import LIST, NIL
from chcc.notation.prolog.operators import Operator, Operators

MAX_NESTING = 5000  # of brackets
MAX_HEIGHT = 20_000  # of operators inside one another, where a chain counts as one

_CLOSER = {"(": ")", "[": "]", "{": "}"}
_MISSPELLINGS = {"<=": "=<", "<>": "=\\=", "/=": "\\=", "&&": ",", "<-": ":-", "#<=": "#=<"}
# Later stages loop over a chain of one of these. They recurse on all other operators.
_LINKS = (",", ";", "|", "&", "v", "and", "or", "#/\\", "#\\/", "\\/", "+")
_CHAINS = {name: name for name in _LINKS} | {"-": "+"}


def read(text: str, file: str) -> list[Sentence]:
    """The sentences of a file, up to `end_of_file`. Each `op/3` directive holds from there on."""
    return list(sentences(text, file))


def sentences(text: str, file: str, eldarica: bool = False) -> Iterator[Sentence]:
    """In Eldarica's dialect `//` starts a comment, and a predicate's name may be capitalized."""
    return _Reader(tokens(text, file, slash_comments=eldarica), eldarica).sentences()


class _Pending(NamedTuple):
    """An operator that waits for its right operand."""

    operator: Operator
    left: Node | None
    span: Span
    height: int  # of the left operand, with this operator
    level: int  # how many operators the right operand is inside


class _Reader:
    """It takes tokens only as it needs them, so input past a limit costs little."""

    def __init__(self, stream: Iterator[Token], capitalized_functors: bool) -> None:
        self._capitalized_functors = capitalized_functors
        self._operators = Operators()
        self._stream = stream
        self._comments: dict[int, str] = {}
        self._height = 0  # of the term that was read last
        self._later: list[Token] = []  # tokens that were looked at ahead of time
        self._token = self._pull()

    def _pull(self) -> Token:
        while (token := next(self._stream)).kind == "comment":
            self._comments[token.span.line] = token.text.strip()
        return token

    def _take(self) -> Token:
        token = self._token
        self._token = self._later.pop(0) if self._later else self._pull()
        return token

    def _ahead(self, index: int) -> Token:
        while len(self._later) <= index:
            self._later.append(self._pull())
        return self._later[index]

    def sentences(self) -> Iterator[Sentence]:
        while (first := self._token).kind != "eof":
            term = self._term(0, 0)
            if self._token.kind != "end":
                start = Note("the clause starts here", first.span)
                raise _unexpected(
                    self._token, "an operator, or the `.` that ends the clause", start
                )
            if type(term) is Compound and term.functor == END_OF_FILE:
                return
            self._obey(term)
            lines = dict.fromkeys((self._take().span.line, first.span.line))
            if (following := self._token).kind != "eof":
                lines.pop(following.span.line, None)
            comments = tuple(self._comments[line] for line in lines if line in self._comments)
            yield Sentence(term, first.span, comments)

    def _obey(self, term: Node) -> None:
        """Declare the operators of `:- op(...)`, of several such, or of exports and imports."""
        match term:
            case Compound(":-" | "?-", [directive]):
                pending = [directive]
            case _:
                return
        while pending:
            match part := pending.pop():
                case Compound("op", [Variable(), _, _] | [_, Variable(), _] | [_, _, Variable()]):
                    continue  # an import's pattern for operators that a library exports
                case Compound("op", [_, _, _]):
                    self._declare(part)
                case Compound("use_module" | "ensure_loaded", [library, *imports]):
                    self._check_library(library)
                    pending += imports
                case Compound("," | "module" | "[|]", parts):
                    pending += parts[::-1]

    def _check_library(self, library: Node) -> None:
        """Loading clpfd may put its operators back, or not: that depends on what is imported."""
        if any(isinstance(n, Compound) and n.name.endswith("clpfd") for n in subterms(library)):
            usual, own = Operators(), self._operators
            for name in sorted({"..", *(functor.name for functor in CLPFD)}):
                if any(a.get(name) != b.get(name) for a, b in zip(own.tables, usual.tables)):
                    message = f"load clpfd before you redefine its operator `{name}`"
                    raise CompileError("bad-directive", message, library.span)

    def _declare(self, directive: Compound) -> None:
        """Obey `op(Priority, Shape, Names)`."""
        priority, shape, names = directive.args
        if not isinstance(priority, Number) or not 0 <= priority.value <= 1200:
            message = "an operator's priority is a number from 0 to 1200"
            raise CompileError("bad-directive", message, priority.span)
        shapes = ("xfx", "xfy", "yfx", "fx", "fy", "xf", "yf")
        if not isinstance(shape, Compound) or shape.name not in shapes:
            message = f"an operator's type is one of {', '.join(shapes)}"
            raise CompileError("bad-directive", message, shape.span)
        for name in elements(names) or (names,):
            # SWI-Prolog lets a bar be nothing but an infix operator above the comma.
            is_loose = len(shape.name) == 3 and priority.value > 1000
            refused = (",",) if is_loose else (",", "|")
            if not isinstance(name, Compound) or name.args or name.name in refused:
                raise CompileError("bad-directive", "this cannot be an operator", name.span)
            self._operators.define(name.name, priority.value, shape.name)

    def _term(self, depth: int, level: int, stop: tuple[str, ...] = ()) -> Node:
        """Read up to a closing bracket, the end, or one of the marks in `stop`.

        The term is inside `depth` brackets and `level` operators.
        """
        if depth > MAX_NESTING:
            message = f"brackets may be nested {MAX_NESTING} deep, and no more"
            raise CompileError("too-deep", message, self._token.span)
        pending: list[_Pending] = []
        while True:
            while prefix := self._prefix(pending[-1].operator if pending else None):
                self._postpone(pending, prefix, None, self._take().span, level)
            term = self._primary(depth, pending[-1].level if pending else level)
            while operator := self._infix_or_postfix(stop):
                span = self._take().span
                while pending and _binds_first(pending[-1].operator, operator, span):
                    term = self._apply(pending.pop(), term)
                if operator.right is not None:
                    self._postpone(pending, operator, term, span, level)
                    break
                term = self._apply(_Pending(operator, None, span, 0, level), term)
            else:
                while pending:
                    term = self._apply(pending.pop(), term)
                return term

    def _postpone(
        self, pending: list[_Pending], operator: Operator, left: Node | None, span: Span, level: int
    ) -> None:
        height = self._height + (not _continues(operator.name, left)) if left else 0
        if pending:
            outer, chain = pending[-1], _chain(operator.name, left)
            level = outer.level - bool(chain and chain == _chain(outer.operator.name, outer.left))
        pending.append(_Pending(operator, left, span, height, _limited(level + 1, span)))

    def _apply(self, waiting: _Pending, right: Node) -> Compound:
        name, left = waiting.operator.name, waiting.left
        is_chain = _chain(name, left) and _continues(name, right)
        self._height = _limited(max(waiting.height, self._height + (not is_chain)), waiting.span)
        return Compound(name, (right,) if left is None else (left, right), waiting.span)

    def _prefix(self, previous: Operator | None) -> Operator | None:
        token = self._token
        if token.kind != "atom" or token.text not in self._operators.prefix:
            return None
        after = self._ahead(0)
        if after.kind == "mark":
            applies = after.text in _CLOSER and not (after.glued and after.text == "(")
        elif after.kind == "atom":
            infix = after.text in self._operators.infix and not _opens_arguments(self._ahead(1))
            applies = not infix or after.text in self._operators.prefix
            applies = applies and not self._is_operand(token, after, previous)
        else:
            applies = after.kind not in ("end", "eof") and not _signs(token, after)
        return self._operators.prefix[token.text] if applies else None

    def _is_operand(self, token: Token, after: Token, previous: Operator | None) -> bool:
        """Whether a dialect's prefix operator is an atom, as in SWI-Prolog's pair `type-X`."""
        if token.text not in self._operators.dialect or after.text not in self._operators.infix:
            return False
        if token.text not in ("not", "~"):
            return not (previous and previous.left is None and previous.name in (":-", "?-"))
        if not after.text.isalpha():
            message = f"this `{token.text}` may be a negation or an atom: add parentheses"
            raise CompileError("syntax", message, token.span)
        return False

    def _infix_or_postfix(self, stop: tuple[str, ...]) -> Operator | None:
        token = self._token
        infix = self._operators.infix
        if token.kind == "mark":
            return None if token.text in stop else infix.get(token.text)
        if token.kind not in ("atom", "quoted"):
            return None
        if operator := infix.get(token.text) or self._operators.postfix.get(token.text):
            return operator
        if token.kind == "atom" and token.text[-1] in "-~" and token.text[:-1] in infix:
            # `X=<-1` is one token too few for standard Prolog, but its meaning is plain.
            span = token.span._replace(column=token.span.column + len(token.text) - 1)
            self._later.insert(0, Token("atom", token.text[-1], span, True))
            return infix[token.text[:-1]]
        return None

    def _primary(self, depth: int, level: int) -> Node:
        if self._token.kind in ("end", "eof"):
            raise _unexpected(self._token, "a term")
        token = self._take()
        self._height = 0
        match token.kind:
            case "variable" if not (self._capitalized_functors and _opens_arguments(self._token)):
                return Variable(token.text, token.span)
            case "number":
                return Number(int(token.text), token.span)
            case "string":
                raise CompileError("unsupported", "strings are not supported", token.span)
            case "atom" if _signs(token, self._token):
                return Number(-int(self._take().text), token.span)
            case "atom" | "quoted" | "variable":
                args: list[Node] = []
                if has_brackets := _opens_arguments(opener := self._token):
                    self._take()
                    if not self._accept(")"):
                        args = self._sequence(depth, level, (",",))
                        self._close(opener)
                if token.text == LIST and len(args) != 2:
                    raise CompileError("syntax", f"`{LIST}` takes two arguments", token.span)
                kind = Lookalike if not args and (has_brackets or token.text == NIL) else Compound
                return kind(token.text, tuple(args), token.span)
            case "mark" if token.text == "[":
                term: Node = Compound(NIL, (), token.span)
                if self._accept("]"):
                    return term
                items = self._sequence(depth, level, (",", "|"))
                if self._accept("|"):
                    height, term = self._height, self._term(depth + 1, level, (",", "|"))
                    self._height = max(height, self._height)
                self._close(token)
                return Compound(LIST, (*items, term), token.span)
            case "mark" if token.text in _CLOSER:
                term = self._term(depth + 1, level)
                self._close(token)
                return term if token.text == "(" else Compound("{}", (term,), token.span)
        raise _unexpected(token, "a term")

    def _sequence(self, depth: int, level: int, stop: tuple[str, ...]) -> list[Node]:
        items = [self._term(depth + 1, level, stop)]
        while self._accept(","):
            height = self._height
            items.append(self._term(depth + 1, level, stop))
            self._height = max(height, self._height)
        return items

    def _accept(self, mark: str) -> bool:
        found = self._token.text == mark and self._token.kind == "mark"
        if found:
            self._take()
        return found

    def _close(self, opener: Token) -> None:
        if not self._accept(closer := _CLOSER[opener.text]):
            opened = Note(f"the `{opener.text}` is here", opener.span)
            raise _unexpected(self._token, f"an operator or `{closer}`", opened)


def _chain(operator: str, left: Node | None) -> str | None:
    """The kind of chain that an infix operator is a link of. A conditional's `;` is none."""
    is_else = operator in (";", "|") and isinstance(left, Compound) and left.name == "->"
    return None if is_else or left is None else _CHAINS.get(operator)


def _continues(operator: str, operand: Node) -> bool:
    """Whether an operand is more of its operator's chain."""
    if operator not in _CHAINS or not isinstance(operand, Compound) or len(operand.args) != 2:
        return False
    return _chain(operand.name, operand.args[0]) == _CHAINS[operator]


def _limited(height: int, span: Span) -> int:
    if height > MAX_HEIGHT:
        message = f"operators may be nested {MAX_HEIGHT} deep, and no more"
        raise CompileError("too-deep", message, span)
    return height


def _opens_arguments(token: Token) -> bool:
    return token.glued and token[:2] == ("mark", "(")


def _signs(token: Token, after: Token) -> bool:
    return token.text == "-" and after.kind == "number" and after.glued


def _binds_first(earlier: Operator, later: Operator, span: Span) -> bool:
    """Whether the operand between two operators belongs to the earlier one."""
    if later.priority <= (earlier.right or 0):
        return False
    # VeriCaT's `&` and `v` do not associate, but a chain of one of them has only one meaning.
    if earlier.priority <= (later.left or 0) or (earlier == later and later.name in ("&", "v")):
        return True
    message = f"`{earlier.name}` and `{later.name}` have the same priority: add parentheses"
    if later.name == ":-":
        message = "a second `:-` in one clause: is the `.` of the previous clause missing?"
    raise CompileError("syntax", message, span)


def _unexpected(token: Token, wanted: str, *notes: Note) -> CompileError:
    found = "the end of the file" if token.kind == "eof" else f"`{token.text[:80]}`"
    message = f"expected {wanted}, but found {found}"
    if token.text in _MISSPELLINGS:
        message += f" (Prolog writes `{_MISSPELLINGS[token.text]}`)"
    return CompileError("syntax", message, token.span, notes)

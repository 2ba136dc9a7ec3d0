"""An operator-precedence reader. It recurses on brackets only, never on a chain or a list."""

from collections.abc import Iterator
from typing import NamedTuple

from chcc.frontends.prolog.lexer import Token, tokens
from chcc.frontends.prolog.syntax import Compound, Node, Number, Sentence, Variable, elements
from chcc.ir.diagnostics import CompileError, Note, Span
from chcc.notation.prolog.functors import LIST, NIL
from chcc.notation.prolog.operators import Operator, Operators

MAX_NESTING = 5000

_CLOSER = {"(": ")", "[": "]", "{": "}"}
_MISSPELLINGS = {"<=": "=<", "<>": "=\\=", "/=": "\\=", "&&": ",", "<-": ":-", "#<=": "#=<"}


def read(text: str, file: str, eldarica: bool = False) -> list[Sentence]:
    """The sentences of a file. Each `op/3` directive holds from there on.

    In Eldarica's dialect `//` starts a comment, and a predicate's name may be capitalized.
    """
    return list(_Reader(tokens(text, file, slash_comments=eldarica), eldarica).sentences())


class _Pending(NamedTuple):
    """An operator that waits for its right operand."""

    operator: Operator
    left: Node | None
    span: Span

    def applied_to(self, right: Node) -> Compound:
        args = (right,) if self.left is None else (self.left, right)
        return Compound(self.operator.name, args, self.span)


class _Reader:
    def __init__(self, stream: Iterator[Token], capitalized_functors: bool) -> None:
        self._capitalized_functors = capitalized_functors
        self._operators = Operators()
        self._tokens: list[Token] = []  # reversed: the next one is last
        self._comments: dict[int, str] = {}
        for token in stream:
            if token.kind == "comment":
                self._comments[token.span.line] = token.text.strip()
            else:
                self._tokens.append(token)
        self._tokens.reverse()

    def sentences(self) -> Iterator[Sentence]:
        while (first := self._tokens[-1]).kind != "eof":
            term = self._term(0)
            end = self._tokens.pop()
            if end.kind != "end":
                start = Note("the clause starts here", first.span)
                raise _unexpected(end, "an operator, or the `.` that ends the clause", start)
            self._obey(term)
            following = self._tokens[-1]
            lines = dict.fromkeys((end.span.line, first.span.line))
            if following.kind != "eof":
                lines.pop(following.span.line, None)
            comments = tuple(self._comments[line] for line in lines if line in self._comments)
            yield Sentence(term, first.span, comments)

    def _obey(self, term: Node) -> None:
        """Declare the operators of `:- op(...)`, of several such, or of a module's exports."""
        if isinstance(term, Compound) and term.functor == (":-", 1):
            pending = list(term.args)
            while pending:
                part = pending.pop()
                if isinstance(part, Compound) and part.functor == ("op", 3):
                    self._declare(part)
                elif isinstance(part, Compound) and part.name in (",", "module", LIST):
                    pending += part.args[::-1]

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
            if not isinstance(name, Compound) or name.args or name.name == ",":
                raise CompileError("bad-directive", "this cannot be an operator", name.span)
            self._operators.define(name.name, priority.value, shape.name)

    def _term(self, depth: int, stop: tuple[str, ...] = ()) -> Node:
        """Read up to a closing bracket, the end, or one of the marks in `stop`."""
        if depth > MAX_NESTING:
            message = f"brackets may be nested {MAX_NESTING} deep, and no more"
            raise CompileError("too-deep", message, self._tokens[-1].span)
        pending: list[_Pending] = []
        while True:
            while prefix := self._prefix():
                pending.append(_Pending(prefix, None, self._tokens.pop().span))
            term = self._primary(depth)
            while operator := self._infix_or_postfix(stop):
                span = self._tokens.pop().span
                while pending and _binds_first(pending[-1].operator, operator, span):
                    term = pending.pop().applied_to(term)
                if operator.right is not None:
                    pending.append(_Pending(operator, term, span))
                    break
                term = Compound(operator.name, (term,), span)
            else:
                while pending:
                    term = pending.pop().applied_to(term)
                return term

    def _prefix(self) -> Operator | None:
        token = self._tokens[-1]
        if token.kind != "atom" or token.text not in self._operators.prefix:
            return None
        after = self._tokens[-2]
        if after.kind == "mark":
            applies = after.text in _CLOSER and not (after.glued and after.text == "(")
        elif after.kind == "atom":
            infix = after.text in self._operators.infix and not _opens_arguments(self._tokens[-3])
            applies = not infix or after.text in self._operators.prefix
        else:
            applies = after.kind not in ("end", "eof") and not _signs(token, after)
        return self._operators.prefix[token.text] if applies else None

    def _infix_or_postfix(self, stop: tuple[str, ...]) -> Operator | None:
        token = self._tokens[-1]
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
            self._tokens[-1:] = Token("atom", token.text[-1], span, True), token
            return infix[token.text[:-1]]
        return None

    def _primary(self, depth: int) -> Node:
        token = self._tokens.pop()
        match token.kind:
            case "variable" if not (
                self._capitalized_functors and _opens_arguments(self._tokens[-1])
            ):
                return Variable(token.text, token.span)
            case "number":
                return Number(int(token.text), token.span)
            case "string":
                raise CompileError("unsupported", "strings are not supported", token.span)
            case "atom" if _signs(token, self._tokens[-1]):
                return Number(-int(self._tokens.pop().text), token.span)
            case "atom" | "quoted" | "variable":
                args: list[Node] = []
                if _opens_arguments(opener := self._tokens[-1]):
                    self._tokens.pop()
                    if not self._accept(")"):
                        args = self._sequence(depth, (",",))
                        self._close(opener)
                if token.text == LIST and len(args) != 2:
                    raise CompileError("syntax", f"`{LIST}` takes two arguments", token.span)
                return Compound(token.text, tuple(args), token.span)
            case "mark" if token.text == "[":
                term: Node = Compound(NIL, (), token.span)
                if self._accept("]"):
                    return term
                items = self._sequence(depth, (",", "|"))
                if self._accept("|"):
                    term = self._term(depth + 1, (",", "|"))
                self._close(token)
                return Compound(LIST, (*items, term), token.span)
            case "mark" if token.text in _CLOSER:
                term = self._term(depth + 1)
                self._close(token)
                return term if token.text == "(" else Compound("{}", (term,), token.span)
        raise _unexpected(token, "a term")

    def _sequence(self, depth: int, stop: tuple[str, ...]) -> list[Node]:
        items = [self._term(depth + 1, stop)]
        while self._accept(","):
            items.append(self._term(depth + 1, stop))
        return items

    def _accept(self, mark: str) -> bool:
        found = self._tokens[-1][:2] == ("mark", mark)
        if found:
            self._tokens.pop()
        return found

    def _close(self, opener: Token) -> None:
        if not self._accept(closer := _CLOSER[opener.text]):
            opened = Note(f"the `{opener.text}` is here", opener.span)
            raise _unexpected(self._tokens[-1], f"an operator or `{closer}`", opened)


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
    found = "the end of the file" if token.kind == "eof" else f"`{token.text}`"
    message = f"expected {wanted}, but found {found}"
    if token.text in _MISSPELLINGS:
        message += f" (Prolog writes `{_MISSPELLINGS[token.text]}`)"
    return CompileError("syntax", message, token.span, notes)

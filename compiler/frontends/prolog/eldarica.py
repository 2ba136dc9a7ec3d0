"""Eldarica's dialect: integers only, variables of either case, and `//` for comments."""

from chcc.frontends.prolog.reader import read, sentences
from chcc.frontends.prolog.syntax import (
    Compound,
    Node,
    Number,
    Sentence,
    Variable,
    operands,
    subterms,
)
from chcc.ir.diagnostics import CompileError, Note

_ARITHMETIC = frozenset([r"=\=", r"<", r"=<", r">", r">=", r"+", r"-", r"*", r"/", r"mod"])
_EQUALITIES = frozenset(("=", "!="))
_OPERATORS = _ARITHMETIC | _EQUALITIES | {",", ";", "\\+"}


def read_either(text: str, file: str) -> tuple[list[Sentence], list[Note]]:
    """Read Prolog; or Eldarica's dialect, if the text fits that and cannot be Prolog."""
    try:
        prolog = read(text, file)
    except CompileError:
        if translated := _translate(text, file):
            return translated, []
        raise
    if all(_fits(sentence.term, ("//",)) for sentence in prolog):
        for node in subterms(*(sentence.term for sentence in prolog)):
            if _is_foreign(node) and (translated := _translate(text, file)):
                message = "read as Eldarica's dialect: any name is a variable, and `/` is `div`"
                return translated, [Note(message, node.span)]
    return prolog, []


def _fits(term: Node, more: tuple[str, ...] = ()) -> bool:
    """Whether a sentence is a rule whose arguments are names, and which builds no data."""
    if not isinstance(term, Compound) or term.functor != (":-", 2):
        return False
    for goal in (term.args[0], *operands(term.args[1], ",")):
        if not isinstance(goal, Compound):
            return False
        if goal.name in _OPERATORS:
            if not all(_is_name(n) or _is_operation(n, more) for n in subterms(goal)):
                return False
        elif not goal.name.isidentifier() or goal.name == "is" or not all(map(_is_name, goal.args)):
            return False
    return True


def _is_name(node: Node) -> bool:
    if isinstance(node, Compound):
        return not node.args and node.name.isidentifier()
    return isinstance(node, Variable)


def _is_operation(node: Node, more: tuple[str, ...]) -> bool:
    return not isinstance(node, Compound) or node.name in _OPERATORS or node.name in more


def _is_lowercase(node: Node) -> bool:
    return isinstance(node, Compound) and not node.args and node.name not in ("true", "false")


def _is_foreign(node: Node) -> bool:
    """Whether Prolog has no meaning for it: `/`, or an atom where a number must be."""
    if not isinstance(node, Compound):
        return False
    numeric = node.name in _ARITHMETIC or node.name == "//"
    numeric |= node.name in _EQUALITIES and any(isinstance(arg, Number) for arg in node.args)
    return node.name == "/" or (numeric and any(map(_is_lowercase, node.args)))


def _translate(text: str, file: str) -> list[Sentence] | None:
    translated = []
    try:
        for sentence in sentences(text, file, eldarica=True):
            if not _fits(sentence.term):
                return None
            translated.append(sentence._replace(term=_clause(sentence.term)))
    except CompileError:
        return None
    return translated


def _clause(term: Node) -> Node:
    assert isinstance(term, Compound)
    head, body = term.args
    *goals, last = map(_goal, operands(body, ","))
    for goal in reversed(goals):
        last = Compound(",", (goal, last), goal.span)
    return Compound(":-", (_goal(head), last), term.span)


def _goal(goal: Node) -> Node:
    """Inside `constr`, division is Euclidean and `~` is logical negation, as in Eldarica."""
    assert isinstance(goal, Compound)
    if goal.name in _OPERATORS:
        return Compound("constr", (_operand(goal),), goal.span)
    return Compound(goal.name, tuple(map(_operand, goal.args)), goal.span)


def _operand(node: Node) -> Node:
    if not isinstance(node, Compound):
        return node
    if _is_lowercase(node):
        return Variable(node.name, node.span)
    name = {"/": "div", "\\+": "~"}.get(node.name, node.name)
    return Compound(name, tuple(map(_operand, node.args)), node.span)

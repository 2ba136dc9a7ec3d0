"""Sorts the sentences of a file into rules, goals and declarations."""

from typing import NamedTuple

from chcc.frontends.conventions import numbered
from chcc.frontends.prolog.directives import Directives
from chcc.frontends.prolog.syntax import (
    Compound,
    Node,
    Number,
    Sentence,
    Variable,
    elements,
    operands,
    subterms,
)
from chcc.ir.diagnostics import CompileError, Note, Span
from chcc.ir.names import NameSupply
from chcc.notation.prolog.builtins import CONTROL, EXPANSIONS, is_goal_head
from chcc.notation.prolog.functors import Functor
from chcc.notation.prolog.goal_names import goal_name

_FALSE = Functor("false", 0)
_MODES = {"in": True, "+": True, "++": True, "@": True, "out": False, "-": False, "--": False}


class Rule(NamedTuple):
    head: Compound
    body: Node
    span: Span


class Claim(NamedTuple):
    """`body` never holds; or, in a contract, `post` holds whenever `body` does."""

    name: str
    body: Node
    post: Node | None
    span: Span
    named: bool = False  # by the user, in a comment


class Outline:
    def __init__(self) -> None:
        self.rules: dict[Functor, list[Rule]] = {}
        self.claims: list[Claim] = []
        self.types: list[Node] = []
        self.signatures: dict[Functor, Compound] = {}
        self.modes: dict[Functor, tuple[int, ...]] = {}
        self.queries: dict[Functor, Span] = {}
        self.directives = Directives()
        self.warnings = self.directives.warnings

    @property
    def heads(self) -> list[Compound]:
        return [rule.head for own in self.rules.values() for rule in own]

    @property
    def bodies(self) -> list[Node]:
        """Those of the rules, and then those of the claims."""
        rules = [rule.body for own in self.rules.values() for rule in own]
        return rules + [claim.body for claim in self.claims]


def outline(sentences: list[Sentence]) -> Outline:
    result = Outline()
    clauses: list[tuple[Rule, Sentence]] = []
    unqualified = result.directives.modules.unqualified
    true: Node | None = None  # the body of all facts
    is_first = True
    for sentence in sentences:
        match sentence.term:
            case Compound(":-" | "?-", [directive]):
                for part in operands(directive, ","):
                    _declare(result, part, sentence, is_first)
                    is_first &= isinstance(part, Compound) and part.name == "encoding"
                continue
        is_first = False
        match unqualified(sentence.term):
            case Compound(":-", [head, body]):
                pass
            case head:
                body = true = true or Compound("true", (), sentence.span)
        clauses.append((Rule(_head(unqualified(head)), body, sentence.span), sentence))
    result.directives.check({rule.head.functor for rule, _ in clauses})
    _separate_goals(result, clauses)
    result.claims = _numbered(sorted(result.claims, key=lambda claim: claim.span))
    return result


def _head(node: Node) -> Compound:
    if not isinstance(node, Compound):
        raise CompileError("bad-head", "the head of a clause must be a predicate", node.span)
    if node.functor == ("-->", 2):
        raise CompileError("unsupported", "grammar rules (`-->`) are not supported", node.span)
    if node.functor in EXPANSIONS:
        message = f"`{node.functor}` rewrites the clauses that follow it: write those out"
        raise CompileError("unsupported", message, node.span)
    match node:
        case Compound("spec" | "type", [Compound("==>" | "--->", [_, _])]):
            raise CompileError("bad-head", f"a directive starts with `:- {node.name}`", node.span)
    if node.functor in CONTROL:
        message = f"`{node.functor}` is built in, and cannot be the head of a clause"
        raise CompileError("bad-head", message, node.span)
    return node


def _separate_goals(result: Outline, clauses: list[tuple[Rule, Sentence]]) -> None:
    """A goal head such as `ff` stays a predicate too if some body calls it."""
    heads = {rule.head.functor: rule.span for rule, _ in clauses}
    usual = [head for head in heads if is_goal_head(head)]
    goals = {_FALSE, *(result.queries or usual)}
    called: set[Functor] = set()
    for rule, _ in clauses:
        for node in subterms(rule.body):
            if isinstance(node, Compound) and not node.args and node.functor in heads:
                called.add(node.functor)
                if (
                    rule.head.functor == _FALSE != node.functor
                    and node.functor not in result.queries
                ):
                    goals.discard(node.functor)  # the user says what it means: `false :- ff.`
    for head in usual:
        if head not in goals and head not in called:
            message = f"`{head.name}` is not checked, as no `:- query` names it"
            result.warnings.append(Note(message, heads[head]))
    for rule, sentence in clauses:
        head = rule.head.functor
        is_goal = head in goals and not head.arity
        if is_goal:
            stem = "goal" if head == _FALSE else head.name
            result.claims.append(_claim(stem, rule.body, None, sentence))
        if not is_goal or (head in called and head != _FALSE):
            result.rules.setdefault(head, []).append(rule)
    for query, span in result.queries.items():
        if query not in heads:
            raise CompileError("undefined", f"the query `{query}` has no clauses", span)
        if query.arity:
            args = tuple(Variable(f"X{n + 1}", span) for n in range(query.arity))
            result.claims.append(Claim(query.name, Compound(query.name, args, span), None, span))


def _claim(stem: str, body: Node, post: Node | None, sentence: Sentence) -> Claim:
    for comment in sentence.comments:
        if name := goal_name(comment):
            return Claim(name, body, post, sentence.span, named=True)
    return Claim(stem, body, post, sentence.span)


def _numbered(claims: list[Claim]) -> list[Claim]:
    """Tell the unnamed claims apart. Those that the user named alike are one goal."""
    names = NameSupply(tuple(claim.name for claim in claims if claim.named))
    fresh = iter(numbered([claim.name for claim in claims if not claim.named], "_", names))
    return [claim if claim.named else claim._replace(name=next(fresh)) for claim in claims]


def _declare(result: Outline, directive: Node, sentence: Sentence, is_first: bool) -> None:
    match directive:
        case Compound("type", [declaration]):
            result.types.append(declaration)
        case Compound("pred", [declarations]):
            for declaration in operands(declarations, ","):
                _signature(result, declaration)
        case Compound("mode", [declarations]):
            for declaration in operands(declarations, ","):
                _mode(result, declaration)
        case Compound("query", [queries]):
            for query in elements(queries) or operands(queries, ","):
                result.queries[_indicator(query)] = query.span
        case Compound("spec", [contract]):
            _contract(result, contract, sentence)
        case Compound("cata" | "cata_abs" | "logic", [_]):
            pass  # a hint: the prover recognizes catamorphisms by their clauses
        case _:
            result.directives.obey(directive, is_first)


def _signature(result: Outline, declaration: Node) -> None:
    """`p(list(int), bool)`, or with modes `p(list(int)::in, bool::out) is det`."""
    if isinstance(declaration, Compound) and declaration.functor == ("is", 2):
        declaration = declaration.args[0]
    if not isinstance(declaration, Compound) or declaration.functor == ("/", 2):
        message = "expected a declaration such as `:- pred p(list(int), bool).`"
        raise CompileError("bad-directive", message, declaration.span)
    name, span = declaration.name, declaration.span
    parts = [operands(arg, "::") for arg in declaration.args]
    if parts and all(len(part) == 2 for part in parts):
        _mode(result, Compound(name, tuple(mode for _, mode in parts), span))
        declaration = Compound(name, tuple(type_ for type_, _ in parts), span)
    first = result.signatures.setdefault(declaration.functor, declaration)
    if _spelling(first) != _spelling(declaration):
        message = f"`{first.functor}` is declared twice, with different types"
        raise CompileError("bad-directive", message, span, (Note("first here", first.span),))


def _spelling(node: Node) -> list[Functor | None]:
    return [part.functor if isinstance(part, Compound) else None for part in subterms(node)]


def _mode(result: Outline, declaration: Node) -> None:
    """Record the first mode that says of each argument whether it is an input."""
    if not isinstance(declaration, Compound):
        message = "expected a mode such as `:- mode p(in, out).`"
        raise CompileError("bad-directive", message, declaration.span)
    flows = [_MODES.get(a.name) if isinstance(a, Compound) else None for a in declaration.args]
    if None not in flows:
        inputs = tuple(position for position, is_input in enumerate(flows) if is_input)
        result.modes.setdefault(declaration.functor, inputs)


def _indicator(node: Node) -> Functor:
    match node:
        case Compound("/", [Compound(name, []), Number(arity)]):
            return Functor(name, arity)
        case Compound(name, []):
            return Functor(name, 0)
    raise CompileError("bad-directive", "expected a predicate such as `ff/0`", node.span)


def _contract(result: Outline, contract: Node, sentence: Sentence) -> None:
    match contract:
        case Compound("==>", [Compound() as atom, Compound("=>", [pre, post])]):
            body = Compound(",", (atom, pre), atom.span)
            result.claims.append(_claim(f"{atom.name}_spec", body, post, sentence))
        case Compound("==>", [Compound(), _]):
            message = "this contract has no `=> Postcondition`, so it claims nothing"
            result.warnings.append(Note(message, sentence.span))
        case _:
            message = "expected a contract such as `:- spec Call ==> Pre => Post.`"
            raise CompileError("bad-directive", message, contract.span)

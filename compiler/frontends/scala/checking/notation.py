"""Spells out Stainless's proof notation: `passes`, `a ==:| evidence |: b` and `a ==| proof | b`."""

from collections.abc import Callable

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.contracts import call
from chcc.frontends.scala.places import Place

_Links = list[tuple[s.Expr, s.Expr]]  # a term of a chain, and why it equals the next


def expand(expr: s.Expr, is_assumed: Callable[[s.Expr], bool]) -> s.Expr | None:
    """`is_assumed` tells whether a piece of evidence is taken on trust."""
    match expr:
        case s.Apply(s.Member(s.Tuple((given, result)), "passes"), (s.Match(None, cases),), place):
            tests = [c._replace(body=_equal(result, c.body, c.body.place)) for c in cases]
            others = s.Case(s.Binder("_", None, place), None, s.Literal(True, place))
            return s.Match(given, (*tests, others), place)
        case s.Apply(s.Member(_, "|:"), _, place) if (chain := _right_links(expr))[0]:
            links, last = chain
            if any(is_assumed(evidence) for _, evidence in links):
                return _confined(links, last, place)
            steps = ((why, call("$assert", equal)) for why, equal in _steps(links, last))
            return s.Block((*(each for step in steps for each in step), last), place)
        case s.Member(s.Apply(s.Member(rest, "|"), (last,)), "qed", place) if _left_links(rest):
            claims = (each for step in _steps(_left_links(rest), last) for each in step)
            return s.Block((*(call("$assert", x) for x in claims), s.Literal(True, place)), place)
        case s.Apply(s.Member(rest, "|"), (s.Member(last, "qed", place),)) if _left_links(rest):
            return expand(s.Member(expr._replace(args=(last,)), "qed", place), is_assumed)
        case s.Member(written, "qed", place) if expand(written, is_assumed):
            return s.Block((written, s.Tuple((), place)), place)
    return None


def _equal(left: s.Expr, right: s.Expr, place: Place) -> s.Expr:
    return s.Apply(s.Member(left, "==", place), (right,), place)


def _steps(links: _Links, last: s.Expr) -> _Links:
    """The evidence for each step, and its equation."""
    following = [*(term for term, _ in links[1:]), last]
    return [
        (evidence, _equal(first, second, first.place.until(second.place)))
        for (first, evidence), second in zip(links, following)
    ]


def _confined(links: _Links, last: s.Expr, place: Place) -> s.Expr:
    """What evidence assumes holds for its own step alone, so each step is an opaque lemma."""

    def lemma(name: str, proof: s.Expr, claim: s.Expr) -> s.Def:
        body = s.Ensuring(s.Block((proof, s.Tuple((), place)), place), claim, claim.place)
        return s.Def(name, (), (), None, body, frozenset({"@opaque"}), claim.place, claim.place)

    steps = [lemma(f"step${n}", *step) for n, step in enumerate(_steps(links, last), 1)]
    uses = s.Block(tuple(s.Name(step.name, place) for step in steps), place)
    whole = lemma("chain$", uses, _equal(links[0][0], last, place))
    return s.Block((*steps, whole, s.Name(whole.name, last.place), last), place)


def _right_links(chain: s.Expr) -> tuple[_Links, s.Expr]:
    """The links of `a ==:| p |: b ==:| q |: c`, and its last term."""
    match chain:
        case s.Apply(s.Member(rest, "|:"), (s.Apply(s.Member(first, "==:|"), (evidence,)),)):
            links, last = _right_links(rest)
            return [(first, evidence), *links], last
    return [], chain


def _left_links(chain: s.Expr) -> _Links:
    """The links of `a ==| p | b ==| q`."""
    match chain:
        case s.Apply(s.Member(term, "==|"), (proof,)):
            return [(term, proof)]
        case s.Apply(s.Member(earlier, "|"), (last,)):
            first, second = _left_links(earlier), _left_links(last)
            return first + second if first and second else []
    return []

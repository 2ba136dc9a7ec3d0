import pytest

from chcc.frontends.prolog.reader import read
from chcc.frontends.prolog.syntax import Number, Variable
from chcc.ir.diagnostics import CompileError


def canonical(node):
    if isinstance(node, Variable):
        return node.name
    if isinstance(node, Number):
        return str(node.value)
    return f"({node.name} {' '.join(map(canonical, node.args))})" if node.args else node.name


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a :- b, c ; d -> e.", "(:- a (; (, b c) (-> d e)))"),
        ("X = 1 - 2 - 3 * 4.", "(= X (- (- 1 2) (* 3 4)))"),
        ("2 ^ 3 ^ 4.", "(^ 2 (^ 3 4))"),
        ("- 1 + -1 - X-1.", "(- (- (+ (- 1) -1) X) 1)"),
        ("-(1) - (2).", "(- (- 1) 2)"),
        (r"\+ a = b, c.", r"(, (\+ (= a b)) c)"),
        (r"\+ (a, b).", r"(\+ (, a b))"),
        ("X=<-1.", "(=< X -1)"),
        ("B=~A.", "(= B (~ A))"),
        ("f(+, -, type, v).", "(f + - type v)"),
        ("type = mode.", "(= type mode)"),
        ("~ v(a, b).", "(~ (v a b))"),
        ("f(A & B & C, D).", "(f (& (& A B) C) D)"),
        ("[a, b | T].", "([|] a b T)"),
        ("[(a, b)].", "([|] (, a b) [])"),
        ("{X > 0, Y}.", "({} (, (> X 0) Y))"),
        ("X in 1..5.", "(in X (.. 1 5))"),
        (r"'it''s'('a\x41\', 'b\'c').", "(it's aA b'c)"),
        ("f(0'a, 0xff, 0b11, 1_000, 007).", "(f 97 255 3 1000 7)"),
        ("a /* b. */ :- % c.\n d.", "(:- a d)"),
        ("größe(Éa,\u00a0e\u0301).", "(größe Éa é)"),
        (":- op(700, xfx, [likes, hates]). a likes b + c.", "(likes a (+ b c))"),
        (":- op(200, xf, !). 3 ! + 1.", "(+ (! 3) 1)"),
        (":- op(500, xfy, -). a - b - c.", "(- a (- b c))"),
        (":- module(m, [op(9, fy, s)]). s s z.", "(s (s z))"),
    ],
)
def test_reads(text, expected):
    assert canonical(read(text, "f.pl")[-1].term) == expected


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("p(X) :- q(X)\nq(1).", (2, 1), "the `.` that ends the clause"),
        ("p(X :- q.", (1, 9), "`)`"),
        ("p :- q", (1, 7), "the end of the file"),
        ("p :- a = b = c.", (1, 12), "add parentheses"),
        ("p :- A & B v C.", (1, 12), "add parentheses"),
        ("p :- q,\nr :- s.", (2, 3), "previous clause"),
        ("p :- X <= 1.", (1, 8), "Prolog writes `=<`"),
        ("p :- X ≤ 1.", (1, 8), "write `=<`"),
        ("p(‘a’).", (1, 3), "typographic quote"),
        ("p('a).\n", (1, 3), "not closed"),
        ("p. /* q.", (1, 4), "never closed"),
        ("p(1.5).", (1, 3), "not an integer"),
        ('p("a").', (1, 3), "strings"),
        (r"p('\q').", (1, 3), "escape"),
        (f"p({'9' * 5000}).", (1, 3), "digits"),
        (":- op(0, xfx, =). a = b.", (1, 21), "found `=`"),
        (":- op(1300, xfx, a).", (1, 7), "priority"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refuses_with_a_place(text, place, words):
    with pytest.raises(CompileError) as caught:
        read(text, "f.pl")
    assert caught.value.span[1:] == place
    assert words in caught.value.message

"""Programs that are easy to misread. Each answer here is also put to SWI-Prolog."""

import subprocess

import pytest

from chcc.frontends.prolog import lower
from chcc.ir.diagnostics import CompileError
from tests.conformance.clauses import Clauses

CLPFD = ":- use_module(library(clpfd)). "

# A program, and whether its `ff` succeeds.
ANSWERS = [
    # A bar is a semicolon that binds more loosely.
    ("sign(N, S) :- (N < 0 -> S = neg | S = pos). ff :- sign(-3, pos).", False),
    ("sign(N, S) :- (N < 0 -> S = neg | S = pos). ff :- sign(3, pos).", True),
    ("ff :- (fail | true -> fail | true).", False),
    ("ff :- (true -> fail | fail ; true).", False),
    ("ff :- (true -> fail ; fail | true).", True),
    ("ff :- (fail ; true -> fail | true).", True),
    (r"ff :- \+ (1 < 2 -> fail | true).", True),
    # Priorities, comments and quotes.
    ("ff :- m:a+b = m:_.", True),
    ("ff :- a + b xor c = a + xor(_, _).", True),
    ("key(K-_, K). ff :- P = mode-1, key(P, mode), fail.", False),
    ("key(K-_, K). ff :- key(type-(1), type), key(query-X, query), X = 1.", True),
    (":- op(1150, fx, type). ff :- (type-a) = type(_).", True),
    ("n(1). /* /* inner */ n(2). */ ff :- n(2).", False),
    ("ff :- 'a\\\n   b' = ab.", True),
    # The end of the file.
    ("ff :- n(4). n(3). end_of_file. n(4).", False),
    ("ff :- n(3). n(3). 'end_of_file'. this is \" no Prolog", True),
    ("ff :- n(4). n(3). end_of_file :- true. n(4).", True),
    # Tables that keep every answer, and qualifiers that change nothing.
    (":- table n/1 as subsumptive. n(3). n(4). ff :- n(4).", True),
    (":- table n(_). n(3). n(4). ff :- n(4).", True),
    ("n(3). user:n(4). ff :- user:n(4).", True),
    (":- module(m, [ff/0]). m:(n(4) :- true). ff :- m:n(4), lists:member(1, [1]).", True),
    ("ff :- (user:(true -> fail) ; true).", True),
    # A constraint that divides by zero is false.
    (CLPFD + r"ff :- D = 0, #\ (7 mod D #= 1).", True),
    (CLPFD + r"ff :- D = 0, #\ (7 rem D #\= 1).", True),
    (CLPFD + "ff :- D = 0, B #<==> (7 div D #< 1), B = 0.", True),
    (CLPFD + "ff :- D = 0, B #<==> (7 // D #= 7 // D), B = 1.", False),
    (CLPFD + "ff :- D = 0, (7 // D #> 1) #==> (D #= 1).", True),
    (CLPFD + r"ff :- D = 0, \+ 7 // D #= 1.", True),
    (CLPFD + "ff :- D = 0, (7 // D #= 1 -> fail ; true).", True),
    # Tests of ground terms.
    (r"ff :- X = [1], X \== [2], X == [1].", True),
    (r"other(X, Y) :- X \== Y. ff :- N is 1 + 1, other(N, 2).", False),
    (r"ff :- L = [1], L \= [_,_].", True),
]  # fmt: skip

# A program, the text at which it is refused, and words of the message.
REFUSALS = [
    (":- table cost(_, max). cost(a, 1). ff :- cost(a, 1).", "max", "some of the answers"),
    (":- table n/1, m(first). n(1). m(1). ff :- m(1).", "first", "some of the answers"),
    (":- table n(lattice(j/3)). n(1). ff :- n(1).", "lattice", "some of the answers"),
    (":- table n/1 as max_answers(1). n(1). ff :- n(1).", "max_answers", "this option"),
    ("last(_, 0). ff :- lists:last([1], 1).", "last([", "need not be this file's"),
    ("last(_, 0). ff :- lists:(true, last([1], 1)).", "last([", "need not be this file's"),
    (":- module(m, []). n(1). ff :- user:n(2).", "n(2)", "need not be this file's"),
    ("n(1). ff :- elsewhere:n(1).", "elsewhere", "neither"),
    ("n(1). elsewhere:n(2). ff :- n(2).", "elsewhere", "another module"),
    (":- use_module(library(lists), [last/2]). last(_, 0). ff :- last([], 0).", "/2", "imported"),
    (":- use_module(library(lists), [last/2 as member]). ff.", "as m", "renamed"),
    (":- meta_predicate n(:). n(a). ff :- n(a).", ":)", "caller's module"),
    (":- dynamic member/2. ff :- member(1, [1]).", "member(", "no clauses"),
    (":- dynamic n/1. :- initialization(assertz(n(2))). n(1). ff :- n(2).", "assertz", "loaded"),
    (":- set_prolog_flag(var_prefix, true). n(X). ff :- n(a).", "var_prefix", "this flag"),
    (":- use_module(library(clpq)). ff :- {X > 0, X < 1}.", "{", "fractions"),
    (":- if(fail). n(2). :- endif. n(1). ff :- n(2).", "if(", "conditional compilation"),
    ("term_expansion(n(1), n(2)). n(1). ff :- n(2).", "term_", "rewrites"),
    (r"ff :- f(a) \== f(_).", "_", "unbound"),
    (r"ff :- f(A) == f(a).", "A", "unbound"),
    (r"ff :- A \== a, A = a.", "A", "unbound"),
    (r"ff :- A \= a, A = b.", "A", "unbound"),
    (r"ff :- \+ dif(A, a), A = a.", "A", "unbound"),
    (r"other(A) :- A \== a. ff :- other(B), B = a.", "A \\", "unbound"),
    (r"other(A) :- A \== a. is_a(a). ff :- other(B), is_a(B).", "A \\", "unbound"),
    (r"out(_, []). out(A, [B|L]) :- A \== B, out(A, L). ff :- out(X, [a]), X = a.", "A \\", "unbound"),
    ("boxed(f(_)). ff :- boxed(B), B == f(a).", "B =", "unbound"),
    (r"same(A) :- A == [a]. ff :- same([_]).", "A =", "unbound"),
    (r"any(_). n :- any(A), (A = a -> fail ; true). ff :- n.", "A =", "unbound"),
    (r"n :- integer(A), A = 1. ff :- n.", "A", "unbound"),
    ("key(K-_, K). ff :- key(not-1, not).", "not-", "negation or an atom"),
    ("ff :- 1 + 1 == 2.", "+", "does not evaluate"),
    ("ff :- 1 + 1 is 2.", "+", "does not evaluate"),
    ("ff :- [] = '[]'.", "'[]'", "write one of them"),
    ("ff :- a = a().", "a()", "write one of them"),
]  # fmt: skip


@pytest.mark.parametrize(("text", "succeeds"), ANSWERS)
def test_the_clauses_have_the_answer(text, succeeds):
    assert Clauses(lower(text, "f.pl").module).fires("ff") == succeeds


@pytest.mark.swipl
@pytest.mark.parametrize(("text", "succeeds"), ANSWERS)
def test_swi_prolog_has_the_answer(text, succeeds, tmp_path):
    (tmp_path / "f.pl").write_text(text + "\n")
    command = ["swipl", "-q", "-g", "(ff -> write(true) ; write(false))", "-t", "halt", "f.pl"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.stdout, done.stderr.count("ERROR")) == (str(succeeds).lower(), 0)


@pytest.mark.parametrize(("text", "place", "words"), REFUSALS)
def test_what_would_be_a_guess_is_refused(text, place, words):
    with pytest.raises(CompileError, match=words) as caught:
        lower(text, "f.pl")
    assert text[caught.value.span.column - 1 :].startswith(place)


@pytest.mark.parametrize(
    "text",
    [
        r"copy([], []). copy([X|A], [X|B]) :- copy(A, B). ff :- copy(A, B), A \== B.",
        r"out(_, []). out(X, [Y|L]) :- X \== Y, out(X, L). ff :- out(X, [X|L]).",
        r"least(X, Y, Z) :- Z is min(X, Y). ff :- least(X, Y, Z), Z \== X, Z \== Y.",
        r"twice(L, M) :- reverse(L, R), reverse(R, M). ff :- twice(L, M), L \== M.",
        r"out(_, []). out(X, [Y|L]) :- X \= Y, out(X, L). ff :- out(X, [X|_]).",
    ],
)
def test_a_goal_is_a_claim_about_all_values_of_what_it_passes(text):
    assert [goal.name for goal in lower(text, "f.pl").module.goals] == ["ff"]


def test_unification_has_the_occurs_check():
    assert not Clauses(lower("ff :- X = s(X).", "f.pl").module).fires("ff")

"""Each case is a program and its IR, which the presenter writes back as plain clauses."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chcc.frontends.prolog import lower
from chcc.ir.diagnostics import CompileError
from chcc.ir.evaluate import evaluate
from chcc.ir.verifier import verify

GOAL = "\nfalse :- fail."
EXAMPLES = sorted((Path(__file__).parents[4] / "examples").glob("*.pl"))


def lowered(text):
    program = lower(text, "f.pl")
    verify(program.module)
    return program


def clauses(text):
    program = lowered(text)
    return " ".join(program.presenter.lemma(c, program.module) for c in program.module.clauses)


def signatures(text):
    return {p.name: [sort.name for sort in p.sorts] for p in lowered(text).module.predicates}


def goals(text):
    return [goal.name for goal in lowered(text).module.goals]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p(X, X, [X|_], 3).", "p(X,X,[X|_],3)."),
        ("p(X, Y) :- Y is X + 1 - X * 2.", "p(X,Y) :- Y = X + 1 - 2 * X."),
        (r"p(X, Y) :- X #>= 1, Y #\= X, {Y < 9, X =< Y}.", r"p(X,Y) :- X >= 1, Y =\= X, Y < 9, X =< Y."),
        ("p(X) :- X < 0 ; X > 9.", "p(X) :- constr(X < 0 v X > 9)."),
        ("p(X) :- X = [] ; X = [_].", "p([]). p([_])."),
        ("p(X) :- X > 0, (p(X - 1) ; X = 1).", "p(X) :- X > 0, V = X - 1, p(V). p(X) :- X > 0, X = 1."),
        ("p(X, Y) :- (X > 0 -> Y = 1 ; X < 0 -> Y = 2 ; Y = 3).", "p(X,Y) :- constr(ite(X > 0, Y = 1, ite(X < 0, Y = 2, Y = 3)))."),
        ("p(X) :- (X > 0 -> p(0)).", "p(X) :- X > 0, p(0)."),
        ("p(L, X) :- (L = [H|_] -> X = H ; X = 0).", "p([H|_],H). p([],0)."),
        ("p(L, M, X) :- (L = [H|_] -> X = H ; M = [H|_] -> X = H ; X = 0).", "p([H|_],M,H). p([],[H|_],H). p([],[],0)."),
        (r"p(L) :- L \= [_,_].", "p([]). p([_]). p([_,_|V5]) :- dif(V5,[])."),
        (r"p(L, X) :- \+ L = [X|_].", r"p([],X). p([V1|_],X) :- V1 =\= X."),
        (r"p(X, Y) :- dif(X, [Y]), Y \== 2, \+ Y > 5.", r"p(X,Y) :- dif(X,[Y]), Y =\= 2, Y =< 5."),
        (r"p(X) :- X in 1..3 \/ 7..sup, label([X]).", "p(X) :- constr((X >= 1 & X =< 3) v X >= 7)."),
        ("p(X, B) :- B #<==> X #> 0.", "p(X,B) :- constr(B = (X > 0))."),
        ("p(A, B, C) :- constr(C = (A => ~B)).", "p(A,B,C) :- constr(C = (~A v ~B))."),
        (":- pred p(bool,bool,bool). p(A, B, C) :- C = A + B * 1.", "p(A,B,C) :- constr(C = (A v B))."),
        (":- pred p(bool,bool). p(A, B) :- A =:= 0, B =:= 1.", "p(false,true)."),
        ("p([K-V|_], K, V).", "p([(K - V)|_],K,V)."),
        ("p([X-Y], X, Y). q(Z) :- p([Z], 1, 2), Z > 0.", "p([V],X,Y) :- V = X - Y. q(Z) :- Z > 0, p([Z],1,2)."),
        ("p(n(X), X). p(A+B, V) :- p(A, X), p(B, Y), V is X+Y.", "p(n(X),X). p((A + B),V) :- V = X + Y, p(A,X), p(B,Y)."),
        ("p(not(not(F)), F). p(x, x).", "p(not(not(F)),F). p(x,x)."),
        (r"p(X, Y, X \= Y).", r"p(X,Y,V) :- constr(V = (X =\= Y))."),
        ("p([]). :- spec p(L) ==> true => L = [_|_].", "p([]). false :- p([])."),
        ("p(Ä, B) :- Ä > 0 and B or not(B).", "p(Ä,B) :- constr((Ä > 0 & B) v ~B)."),
        ("p([K-_, P], N) :- P = K-K, N = K+1.", "p([(K - _),(K - K)],N) :- N = K + 1."),
        ("p(K, [K=V|_], V).", "p(K,['='(K,V)|_],V)."),
        (r"p(X) :- X \= s(_). p(s(X)) :- p(X).", "p('$other'(_)). p(s(X)) :- p(X)."),
        ("p(1-2).", "p((1 - 2))."),
        ("p(P, K) :- P = K-_.", "p((K - _),K)."),
        ("p(0-1). p(X) :- X > 0.", "p(-1). p(X) :- X > 0."),
        ("write(1). p(X) :- write(X).", "write(1). p(X) :- write(X)."),
        (":- use_module(library(clpfd)). :- dynamic p/1, q/2. p(1).", "p(1)."),
    ],
)  # fmt: skip
def test_rules(text, expected):
    assert clauses(text + GOAL) == expected


def truncated(x, y):
    return abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)


@pytest.mark.parametrize(
    ("goal", "function"),
    [
        ("Z is X // Y", lambda x, y: truncated(x, y) if y else None),
        ("Z is X rem Y", lambda x, y: x - y * truncated(x, y) if y else None),
        ("Z is X div Y", lambda x, y: x // y if y else None),
        ("Z is X mod Y", lambda x, y: x % y if y else None),
        (r"\+ Z =\= X mod Y", lambda x, y: x % y if y else None),
        ("(Y =:= 0 -> Z = 1 ; Z is X mod Y)", lambda x, y: x % y if y else 1),
        ("(Z is X mod Y ; Y = 0, Z = 1)", lambda x, y: x % y if y else 1),
        (r"constr(Y =\= 0 & Z = X mod Y)", lambda x, y: x % abs(y) if y else None),
        ("Z is min(X, Y) - max(X, 0)", lambda x, y: min(x, y) - max(x, 0)),
        ("Z is abs(X) * sign(Y)", lambda x, y: abs(x) * ((y > 0) - (y < 0))),
        ("Z is Y ^ 2 - (X - Y)", lambda x, y: y**2 - (x - y)),
    ],
)
def test_arithmetic(goal, function):
    (clause,) = lowered(f"p(X, Y, Z) :- {goal}.{GOAL}").module.clauses
    for x in (-7, -6, 0, 7):
        for y in (-2, 0, 2):
            values = (dict(zip(clause.head.args, (x, y, z))) for z in range(-15, 15))
            fits = [v for v in values if all(evaluate(c, v) for c in clause.constraints)]
            expected = function(x, y)
            assert [v[clause.head.args[2]] for v in fits] == [expected] * (expected is not None)


def test_one_predicate_at_several_types():
    text = """app([], Y, Y).  app([H|T], Y, [H|Z]) :- app(T, Y, Z).
              false :- app([1], _, _), app([[true]], _, _)."""
    assert signatures(text) == {"app": ["list(int)"] * 3, "app_2": ["list(list(bool))"] * 3}


def test_one_undeclared_datatype_at_several_types():
    text = """size(leaf, 0).  size(node(L, _, R), N) :- size(L, A), size(R, B), N is A + B + 1.
              false :- size(node(leaf, 2, leaf), N), size(node(leaf, [2], leaf), N)."""
    assert signatures(text) == {
        "size": ["node_type(int)", "int"],
        "size_2": ["node_type(list(int))", "int"],
    }


def test_mutually_recursive_undeclared_datatypes():
    text = "t(rose(X, F)) :- X > 0, f(F).  f([]).  f([T|F]) :- t(T), f(F)." + GOAL
    assert signatures(text) == {"t": ["rose_type"], "f": ["list(rose_type)"]}


@pytest.mark.parametrize(
    ("declaration", "sort"), [("", "s_type"), (":- type n ---> 0 ; s(n).", "n")]
)
def test_zero_is_data_beside_a_successor_and_a_number_elsewhere(declaration, sort):
    text = declaration + " p(0, 0). p(s(X), N) :- p(X, M), N is M + 1." + GOAL
    assert signatures(text) == {"p": [sort, "int"]}
    assert clauses(text) == "p(0,0). p(s(X),N) :- N = M + 1, p(X,M)."


def test_true_is_data_in_a_formula_and_a_boolean_elsewhere():
    text = "p(true, true). p(not(F), B) :- p(F, A), B = ~A." + GOAL
    assert signatures(text) == {"p": ["not_type", "bool"]}


def test_declared_types_may_share_a_constructor():
    text = """:- type a ---> nil ; one(int).  :- type b ---> nil ; two(key).  :- type key == a.
              :- pred p(b, pair(int, bool)).  p(two(nil), (1, 0)).  p(nil, _)."""
    assert clauses(text + GOAL) == "p(two(nil),(1,false)). p(nil,_)."


@pytest.mark.parametrize("test", ["dif(X, a)", "constr(B = (X = a)), B = false", "0 #<==> (X = a)"])
def test_an_undeclared_enumeration_stays_open_under_disequality(test):
    (datatype,) = lowered(f"p(_). false :- p(X), {test}.").module.datatypes
    assert [constructor.name for constructor in datatype.constructors] == ["a", "$other"]


def test_an_undeclared_datatype_always_has_a_value():
    (datatype,) = lowered("p(s(X)) :- p(X)." + GOAL).module.datatypes
    assert [constructor.name for constructor in datatype.constructors] == ["s", "$other"]


def test_modes_names_and_spans_survive():
    module = lowered(":- mode p(in, out, +).\n\n  p(Key, Val, _)." + GOAL).module
    assert module.predicate["p"].inputs == (0, 2)
    assert module.clauses[0].span == ("f.pl", 3, 3)
    assert [variable.name for variable in module.clauses[0].variables][:2] == ["Key", "Val"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("false :- p(1). % G5\nfalse :- p(2), % G7\n p(3).", ["G5", "G7"]),
        ("false :- p(1). % same: one\nfalse :- p(2). % same: two", ["same"]),
        ("false :- p(1). false :- p(2). % last", ["goal", "last"]),
        ("false :- p(1). % just a remark\nfalse :- p(2).\n% G1", ["goal_1", "goal_2"]),
        ("false :- p(1). % 'any text'", ["any text"]),
        ("false :- p(1).\nfalse :- p(2). % goal", ["goal1", "goal"]),
        ("ff :- p(1). ff :- p(2). incorrect :- p(3). ff1 :- p(4).", ["ff_1", "ff_2", "incorrect", "ff1"]),
        (":- query bad/0. bad :- p(1). ff :- p(2).", ["bad"]),
        (":- query p/1.", ["p"]),
        ("ff :- p(1). false :- ff, p(2).", ["goal"]),
        (":- spec p(X) ==> true => X > 0.", ["p_spec"]),
    ],
)  # fmt: skip
def test_goal_names(text, expected):
    assert goals("p(0).\n" + text) == expected


@pytest.mark.parametrize(
    "contract",
    ["f(X, Y) ==> X > 0, f(Y, Z) => constr(Z > X)", "f(X, Y) ==> X > 0 => f(Y, Z), Z > X"],
)
def test_a_contract_is_a_goal_with_its_postcondition_negated(contract):
    expected = "f(1,2). false :- X > 0, Z =< X, f(X,Y), f(Y,Z)."
    assert clauses(f"f(1, 2). :- spec {contract}.") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("// start\np(x) :- x = 0. // zero\nfalse :- p(x), x != 0.", r"p(0). false :- X =\= 0, p(X)."),
        ("p(x) :- x >= y / 2, // why\n \\+(y = 1).\nfalse :- p(z).", r"p(X) :- constr(Y div 2 =< X), Y =\= 1. false :- p(Z)."),
        ("Inv(x) :- x = 0. go() :- Inv(y). false :- go().", "'Inv'(0). go :- 'Inv'(Y). false :- go."),
        ("p(X) :- X = 7 // 2.\nfalse :- p(X).", "p(3). false :- p(X)."),
    ],
)  # fmt: skip
def test_eldarica_is_told_by_its_content(text, expected):
    assert clauses(text) == expected


def test_library_predicates_come_with_a_warning_and_ignore_the_users_own():
    program = lowered("append(1, 2, 3).\nfalse :- reverse([2], L), L = [].")
    assert [p.name for p in program.module.predicates] == ["append", "reverse", "lists:snoc"]
    assert [(note.span.line, "reverse/2" in note.message) for note in program.warnings] == [
        (2, True)
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (":- spec p(X) ==> X > 0.", "claims nothing"),
        (":- query p/1. ff :- p(1).", "`ff` is not checked"),
        (":- use_module(library(clpq)).", "integers"),
        ("q(P, A) :- P = A-B.", "subtraction, not a pair"),
        ("q(A+B, N) :- N is A * B.", "not matched as a term"),
    ],
)
def test_warnings(text, words):
    (warning,) = lowered("p(0). " + text + GOAL).warnings
    assert words in warning.message


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("p(X) :- X > 0, !.", "impure", "cut"),
        ("p(X) :- assertz(q(X)).", "impure", "`assertz/1`"),
        ("p(X) :- var(X).", "impure", "`var/1`"),
        ("p(X) :- findall(Y, p(Y), X).", "impure", "`findall/3`"),
        (r"p(X) :- \+ p(X).", "not-horn", r"`\+`"),
        ("p(X) :- (p(X) -> true ; fail).", "not-horn", "`->`"),
        ("p(L) :- (L = [H], H > 0 -> true ; true).", "not-horn", "new variable"),
        (r"p(X) :- \+ X #= 2 * K.", "not-horn", "new variable"),
        (r"p(X) :- \+ (Y #> 0, Y #< X).", "not-horn", "new variable"),
        ("p(X, 0) :- (X #= 2 * K -> fail ; true).", "not-horn", "new variable"),
        ("p([1]). :- spec p(L) ==> true => L = [H|_], H > 0.", "not-horn", "new variable"),
        ("p(L, X) :- (L = [H|_] -> true ; H = 0), X = H.", "not-horn", "after the conditional"),
        ("p(X, N) :- B #<==> X #> 0, N #= B + B.", "type-mismatch", "int is expected"),
        ("p(X) :- q(X).", "undefined", "`q/1` has no clauses"),
        (":- dynamic q/1. p(X) :- q(X).", "undefined", "`q/1`"),
        (":- pred member(int, list(int)). p(X) :- member(X, []).", "undefined", "`member/2`"),
        (":- query q/0.", "undefined", "`q/0`"),
        ("p(X) :- X = [], X > 0.", "type-mismatch", "`X` has type list(_), but int is expected"),
        ("p(true). p(flase).", "type-mismatch", "`flase` is a constructor, but bool"),
        ("p(0). p(none).", "type-mismatch", "`none` is a constructor, but int"),
        (
            "p(0). p(N) :- p(M), N = M + 1. q(X) :- X = [], p(X).",
            "type-mismatch",
            "int is expected",
        ),
        ("p(X) :- X = [X].", "type-mismatch", "contains itself"),
        (":- pred p(bool). p(2).", "type-mismatch", "bool is expected"),
        (":- pred p(real).  p(_).", "unknown-type", "`real`"),
        (":- type t ---> s(t). p(s(_)).", "bad-type", "no finite value"),
        (":- type a == b. :- type b == a. :- pred p(a). p(_).", "bad-type", "alias of itself"),
        (":- type t(T) ---> z ; s(t(list(T))). p(z).", "too-large", "without end"),
        ("p([X]) :- X is 1 / 2.", "unsupported", "`//`"),
        ("p --> [a].", "unsupported", "grammar"),
        (":- include(other).", "unsupported", "other files"),
        ("p(1). :- p(1).", "bad-directive", "`p/1`"),
        ("spec p(X) ==> true => X > 0.", "bad-head", "`:- spec`"),
        ("p(X) ==> true => X > 0.", "bad-head", "`==>/2`"),
        ("X = X.", "bad-head", "built in"),
        ("p(1). :- spec p(X) ==> true => p(X).", "bad-contract", "new variables"),
        ("p(X) :- " + "(p(1) ; p(2)), " * 10 + "true.", "too-large", "branches"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(text, code, words):
    with pytest.raises(CompileError) as caught:
        lower(text + GOAL, "f.pl")
    assert (caught.value.code, caught.value.span.line) == (code, 1)
    assert words in caught.value.message


@pytest.mark.parametrize("text", ["", "p(1).", "p(1). :- spec p(X) ==> X > 0."])
def test_a_file_needs_a_goal(text):
    with pytest.raises(CompileError, match="no goal"):
        lower(text, "f.pl")


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_examples_load_without_warnings(path):
    assert lowered(path.read_text()).warnings == ()


LEAVES = st.sampled_from(
    ["X", "Y", "_", "0", "1", "-2", "a", "[]", "true", "false", "p", "int", "ff", "!", "in"]
)
SHAPES = r"""p(@) q(@,@) f(@,@) [@|@] [@,@] (@,@) (@;@) (@->@) (@->@;@) (@=@) (@\=@) dif(@,@) (@<@) (@+@)
    (@-@) (@*@) (@//@) (@=:=@) (\+@) (~@) (@&@) (@=>@) {@} constr(@) ite(@,@,@) max(@,@) (@#<==>@)
    list(@) (@--->@) (@==>@) (@==@) (@::@) (@/@) (@^@) in(@,@) length(@,@) '[|]'(@,@) not(@)"""
SENTENCES = """p(@):-@. q(@,@):-@. false:-@. false:-@. @. :-@. :-type(@). :-pred(@). :-mode(@).
    :-query(@). :-spec(p(@)==>@=>@). :-type(t--->@;@). :-op(@,@,@)."""


def filled(shapes, parts):
    def fill(shape, args):
        return shape.replace("{@}", "{{@}}").replace("@", " {} ").format(*args)

    return st.builds(fill, st.sampled_from(shapes.split()), st.tuples(parts, parts, parts))


TERMS = st.recursive(LEAVES, lambda parts: filled(SHAPES, parts), max_leaves=8)


@settings(max_examples=80, derandomize=True, deadline=None)
@given(
    st.text(r"""pqX_01 ()[]{},|.:-=<\+'"%/*;!é“""" + "\n", max_size=30)
    | st.lists(filled(SENTENCES, TERMS), min_size=1, max_size=2).map("\n".join)
)
def test_any_text_gives_verified_ir_or_a_placed_error(text):
    try:
        assert lowered("p(_). q(_, _). false :- p(0).\n" + text).module.goals
    except CompileError as error:
        assert error.span.file == "f.pl" and "verif" not in error.code

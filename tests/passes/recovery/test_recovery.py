"""The recovery passes, on programs whose names give nothing away."""

from itertools import product

import pytest

from chcc.frontends.prolog import lower
from chcc.ir.evaluate import evaluate
from chcc.ir.sorts import BOOL, INT, NAT, int_sort
from chcc.ir.text import parse_ir, print_ir
from chcc.ir.verifier import verify
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.kernel.steps import Revise
from chcc.passes.recovery import (
    inline,
    recover,
    recover_arithmetic,
    recover_equality,
    recover_types,
)
from chcc.passes.transforms.totality import totality
from chcc.passes.workspace import Workspace

PEANO = ":- type n ---> z ; s(n).\n"
TRUTH = ":- type t ---> no ; yes.\n"
ADD = "add(z, Y, Y). add(s(X), Y, s(Z)) :- add(X, Y, Z).\n"
LE = "le(z, _). le(s(X), s(Y)) :- le(X, Y).\n"
GT = "gt(s(_), z). gt(s(X), s(Y)) :- gt(X, Y).\n"
MONUS = "m(z, _, z). m(s(X), z, s(X)). m(s(X), s(Y), Z) :- m(X, Y, Z).\n"
TIMES = ADD + "times(z, _, z). times(s(X), Y, Z) :- times(X, Y, W), add(Y, W, Z).\n"
LENGTH = "len([], 0). len([_|T], N) :- len(T, M), N is M + 1.\n"
DIFFER = """
p([], [_|_]). p([_|_], []).
p([X|_], [Y|_]) :- X =\\= Y.
p([_|S], [_|T]) :- p(S, T).
"""


def run(text, *passes):
    module = parse_ir(text) if text.startswith("chc") else lower(text, "test.pl").module
    workspace = Workspace(module)
    for each in passes or [recover]:
        each(workspace)
    verify(workspace.module())
    assert list(workspace.kernel.goals) == [goal.name for goal in module.goals]
    return workspace


def nonlinear(workspace):
    recover(workspace, nonlinear=True)


def goal(workspace):
    (clause,) = workspace.kernel.open.values()
    return clause


def closed_form(text, arity, passes=(recover,)):
    """Predicate `p` as a Python test, from the constraints that replaced its call."""
    args = ", ".join("ABCD"[:arity])
    keep = f"keep([], {args}). keep([0|T], {args}) :- keep(T, {args})."
    clause = goal(run(f"{text}\n{keep}\nfalse :- keep(_, {args}), p({args}).", *passes))
    (call,) = clause.calls
    assert not clause.matches

    def holds(*values):
        given = dict(zip(call.args[1:], values))
        agree = values == tuple(given[arg] for arg in call.args[1:])
        return agree and all(evaluate(constraint, given) for constraint in clause.constraints)

    return holds


def test_encoded_sorts_are_lifted_and_nothing_is_lost():
    workspace = run(
        f"""{PEANO}{TRUTH}:- type c ---> r ; g ; b. :- type two ---> two(n, int).
        p(s(z), yes, g, two(z, 3), [z]). false :- p(_, _, _, _, _).""",
        recover_types,
    )
    *basic, elements = workspace.theory.predicates["p"].sorts
    assert basic == [NAT, BOOL, int_sort(0, 2), NAT, INT]
    assert workspace.theory.datatypes[elements].constructors[1].fields[0].sort == NAT
    assert workspace.exact


def test_deeply_nested_tuples_are_spread_only_so_far():
    types = "".join(f"type t{n + 1} = c(a: t{n}, b: t{n})." for n in range(40))
    workspace = run(f"chc 1. type t0 = c(a: int). {types} pred p(t40).", recover_types)
    assert len(workspace.theory.predicates["p"].sorts) < 20


@pytest.mark.parametrize(
    ("program", "function"),
    [
        (ADD + "p(X, Y, Z) :- add(X, Y, Z).", lambda x, y: x + y),
        (MONUS + "p(X, Y, Z) :- m(X, Y, Z).", lambda x, y: max(x - y, 0)),
        ("p(z, _, z). p(s(_), z, z). p(s(X), s(Y), s(Z)) :- p(X, Y, Z).", min),
        ("p(z, Y, Y). p(s(X), z, s(X)). p(s(X), s(Y), s(Z)) :- p(X, Y, Z).", max),
        ("p(z, z). p(s(X), s(s(Y))) :- p(X, Y).", lambda x: 2 * x),
        ("p(z, z). p(s(z), z). p(s(s(X)), s(Y)) :- p(X, Y).", lambda x: x // 2),
        ("p(z, z). p(s(z), s(z)). p(s(s(X)), Y) :- p(X, Y).", lambda x: x % 2),
        ("p(z, yes). p(s(X), B) :- q(X, B). q(z, no). q(s(X), B) :- p(X, B).", lambda x: 1 - x % 2),
        ("p(z, _, yes). p(s(_), z, no). p(s(X), s(Y), B) :- p(X, Y, B).", lambda x, y: x <= y),
    ],
    ids=["plus", "monus", "min", "max", "double", "half", "parity", "even", "at most"],
)
def test_functions_on_numerals_get_their_closed_forms(program, function):
    arity = 2 if function in (min, max) else function.__code__.co_argcount
    holds = closed_form(PEANO + TRUTH + program, arity + 1)
    for inputs in product((0, 1, 2, 17, 40), repeat=arity):
        results = range(2 if "yes" in program else 90)
        assert [result for result in results if holds(*inputs, result)] == [function(*inputs)]


@pytest.mark.parametrize(
    ("program", "function"),
    [
        ("p(X, Y, Z) :- times(X, Y, Z).", lambda x, y: x * y),
        ("p(z, z). p(s(X), Z) :- p(X, Y), add(s(X), Y, Z).", lambda x: x * (x + 1) // 2),
        (
            "p(z, _, _, z). p(s(X), Y, Z, R) :- p(X, Y, Z, A), times(Y, Z, B), add(A, B, R).",
            lambda x, y, z: x * y * z,
        ),
        (
            "p(X, Y, z) :- gt(Y, X). p(X, Y, s(Q)) :- le(Y, X), m(X, Y, D), p(D, Y, Q).",
            lambda x, y: x // y,
        ),
    ],
    ids=["product", "triangular", "three-way", "quotient"],
)
def test_nonlinear_forms(program, function):
    arity = function.__code__.co_argcount
    text = PEANO + TIMES + LE + GT + MONUS + program
    clause = goal(run(f"{text} false :- p({', '.join('_' * arity)}, R), R = s(s(z)).", nonlinear))
    assert not clause.calls
    if arity < 3:
        holds = closed_form(text, arity + 1, [nonlinear])
        for inputs in product((1, 2, 13), repeat=arity):
            assert [r for r in range(200) if holds(*inputs, r)] == [function(*inputs)]


def test_nonlinear_forms_are_only_found_on_request():
    text = f"{PEANO}{TIMES} false :- times(X, Y, A), times(Y, X, B), add(A, s(_), B)."
    assert list(run(text).theory.program) == ["times"]
    assert run(text, nonlinear).kernel.proved(goal(run(text)).goal)


def test_a_partial_function_keeps_its_domain():
    holds = closed_form(f"{PEANO} p(z, _, z). p(s(X), s(Y), s(Z)) :- p(X, s(Y), Z).", 3)
    assert [holds(0, 0, 0), holds(9, 0, 9), holds(9, 1, 9), holds(9, 1, 8)] == [1, 0, 1, 0]


def test_a_form_on_integers_keeps_its_domain():
    holds = closed_form("p(0, Y, Y). p(A, Y, B) :- p(X, Y, Z), A is X + 1, B is Z + 1.", 3)
    assert [holds(3, -9, -6), holds(-1, 5, 4), holds(3, 1, 5)] == [True, False, False]


def test_a_form_that_is_right_only_on_small_values_is_not_taken():
    """`X >= 0` is a model, and agrees with the program as far as anyone would count."""
    text = "p(0). p(Y) :- p(X), X < 100000, Y is X + 1. false :- p(X), X > 100000."
    assert goal(run(text)).calls


def test_a_threshold_in_the_clauses_is_found():
    holds = closed_form("p(X, Y) :- X > 50, Y is X. p(X, Y) :- X =< 50, Z is X + 1, p(Z, Y).", 2)
    assert [holds(-70, 51), holds(70, 70), holds(70, 51)] == [True, True, False]


def test_a_tower_of_squares_is_not_run():
    text = "p(0, X, Y) :- Y is X * X. p(N, X, Z) :- N > 0, M is N - 1, p(M, X, Y), p(M, Y, Z)."
    assert goal(run(f"{text} false :- p(_, _, 7).", nonlinear)).calls


def test_complementary_orderings_make_their_caller_a_total_function():
    insert = """ins(X, [], [X]). ins(X, [Y|T], [X, Y|T]) :- le(X, Y).
    ins(X, [Y|T], [Y|U]) :- gt(X, Y), ins(X, T, U). false :- ins(z, _, [])."""
    theory = run(PEANO + LE + GT + insert, recover_types, recover_arithmetic, totality).theory
    assert theory.functional["ins"] == theory.total["ins"] == (0, 1)


def test_disequality_becomes_a_constraint():
    text = f"{DIFFER} cat([], Y, Y). cat([H|X], Y, [H|Z]) :- cat(X, Y, Z)."
    clause = goal(run(f"{text} false :- cat(X, X, Y), p(X, Y).", recover_equality))
    assert [call.predicate for call in clause.calls] == ["cat"]
    assert [constraint.op for constraint in clause.constraints] == ["not"]


def test_equality_into_a_boolean_merges_its_operands():
    text = f"""{TRUTH}{LENGTH} p(yes, [], []). p(no, [], [_|_]). p(no, [_|_], []).
    p(no, [X|_], [Y|_]) :- X =\\= Y. p(B, [X|S], [X|T]) :- p(B, S, T).
    false :- p(yes, S, T), len(S, M), len(T, N), M < N."""
    first, second = goal(run(text)).calls
    assert first.args[0] == second.args[0]


def test_mutually_recursive_disequalities_are_proved_together():
    text = """:- type e ---> leaf(int) ; node(list(e)).
    p(leaf(X), leaf(Y)) :- X =\\= Y. p(leaf(_), node(_)). p(node(_), leaf(_)).
    p(node(S), node(T)) :- q(S, T). q([], [_|_]). q([_|_], []).
    q([X|_], [Y|_]) :- p(X, Y). q([_|S], [_|T]) :- q(S, T). false :- p(X, X)."""
    assert not run(text, recover_equality).kernel.open


def test_a_relation_that_only_implies_disequality_stays():
    shorter = "p([], [_|_]). p([_|S], [_|T]) :- p(S, T). false :- p(S, T), p(T, S)."
    assert len(goal(run(shorter)).calls) == 2


def test_differing_from_the_empty_list_is_a_pattern():
    clause = goal(run(f"{DIFFER}{LENGTH} false :- len(L, N), p(L, []), N < 1."))
    assert [len(match.fields) for match in clause.matches] == [2]


def test_tables_are_inlined_without_branching():
    workspace = run(
        f"""{TRUTH} both(no, no, no). both(no, yes, no). both(yes, no, no). both(yes, yes, yes).
        below(X, Y, yes) :- X < Y. below(X, Y, no) :- X >= Y.
        top(X, Y, X) :- X > Y. top(X, Y, Y) :- X =< Y.
        f([], 0, yes). f([X|T], M, B) :- f(T, N, C), top(X, N, M), below(X, N, D), both(C, D, B).
        false :- f(_, M, _), M < 0.""",
        recover,
        totality,
    )
    theory = workspace.theory
    assert {name: len(clauses) for name, clauses in theory.program.items()} == {"f": 2}
    assert theory.functional == theory.total == {"f": (0,)}
    assert workspace.exact


def test_control_flow_predicates_leave_direct_recursion():
    workspace = run(
        """f(L, N) :- body(L, N). body([], 0). body([X|T], N) :- branch(X, T, N).
        branch(X, T, N) :- X > 0, f(T, M), N is M + 1. branch(X, T, N) :- X =< 0, f(T, N).
        main :- f(_, N), N < 0. false :- main.""",
        inline,
    )
    assert {name: len(clauses) for name, clauses in workspace.theory.program.items()} == {"f": 3}
    assert [call.predicate for call in goal(workspace).calls] == ["f"]
    assert workspace.exact


def test_choices_are_not_multiplied():
    text = f"{LENGTH} pick(L, N) :- len(L, N). pick(L, N) :- len([1|L], N)."
    calls = ", ".join(f"pick(_, N{n})" for n in range(12))
    assert len(goal(run(f"{text} false :- {calls}.")).calls) == 12


def test_a_chain_of_choices_is_not_explored_whole():
    """Every path fails, but only at its end."""
    step = "c{0}(X, Z) :- Y is X + {2}, c{1}(Y, Z).\n"
    chain = "".join(step.format(n, n + 1, gain) for n in range(40) for gain in (1, 2))
    workspace = run(f"{chain} c40(X, X). false :- c0(0, -1).", inline)
    assert len(workspace.module().clauses) < 200


def test_a_chain_of_shared_values_is_not_written_out():
    chain = ", ".join(f"X{n + 1} is max(X{n}, {n})" for n in range(60))
    text = f"p(X0, X60) :- X0 > 0, {chain}. p(X, X) :- X =< 0. false :- p(X, Y), p(Y, X)."
    assert len(goal(run(text, inline)).calls) == 2


def test_nested_wrappers_do_not_grow_without_bound():
    layers = "".join(f"w{n + 1}(X, Z) :- w{n}(X, Y), w{n}(Y, Z).\n" for n in range(16))
    base = "w0([], []). w0([X|S], [Y|T]) :- Y is X + 1, w0(S, T).\n"
    module = run(f"{base}{layers} false :- w16(X, X).").module()
    assert max(len(clause.calls) for clause in module.clauses) < 60


def test_nested_constraints_do_not_grow_without_bound():
    layers = "".join(f"w{n + 1}(X, Z) :- w{n}(X, Y), w{n}(Y, Z).\n" for n in range(16))
    module = run(f"w0(X, Y) :- Y > X.\n{layers} false :- w16(0, _).").module()
    assert max(len(clause.constraints) for clause in module.clauses) < 2000


def test_the_subject_of_a_contract_stays():
    text = f"""{LENGTH} cat([], Y, Y). cat([H|X], Y, [H|Z]) :- cat(X, Y, Z).
    twice(X, Y) :- cat(X, X, Y). user([], []). user([_|X], Z) :- user(X, Y), twice(Y, Z).
    false :- user(_, Y), len(Y, N), N > 0."""
    assert "twice" not in run(text).theory.program
    contract = "false :- twice(X, Y), len(X, M), len(Y, N), N =\\= 2 * M."
    assert "twice" in run(f"{text}\n{contract}").theory.program


def test_clauses_that_add_nothing_are_dropped():
    workspace = run(
        """loop(X) :- loop(X). unused([]).
        p([], 0). p([], 0). p([_|T], N) :- p(T, N). p([X|T], N) :- p(T, N), X > 0.
        p([X, Y|_], N) :- X > Y, Y > N, N > X. p([X|_], 1) :- loop(X).
        false :- p(_, 1).""",
        inline,
    )
    assert {name: len(clauses) for name, clauses in workspace.theory.program.items()} == {"p": 2}
    assert workspace.exact


GUARDED = """size([], 0). size([_|T], N) :- size(T, M), M >= 0, N is M + 1.
skip(_, [], []). skip(0, L, L). skip(N, [_|T], R) :- M >= 0, N =:= M + 1, skip(M, T, R).
"""


def test_guarded_integers_become_naturals_and_their_functions_total():
    theory = run(f"{GUARDED} false :- size(L, N), skip(N, L, [_|_]).", recover, totality).theory
    assert theory.predicates["size"].sorts[1] == theory.predicates["skip"].sorts[0] == NAT
    assert theory.total == {"size": (0,), "skip": (0, 1)}


def test_a_counter_that_a_goal_may_pass_negative_stays_an_integer():
    theory = run(f"{GUARDED} false :- skip(N, L, L), N < 0.").theory
    assert theory.predicates["skip"].sorts[0] == INT


def test_with_nothing_to_recover_no_step_is_taken_and_no_solver_asked():
    clauses = """len(L: l, N: int) :- L = nil, {N = 0}.
    len(L: l, N: int) :- L = cons(X: int, T: l), len(T, M: int), {N = M + 1}.
    false[g] :- len(L: l, N: int), {N < 0}."""
    workspace = run(
        f"chc 1. type l = nil | cons(h: int, t: l). pred len(l, int). goal g. {clauses}"
    )
    assert (workspace.kernel.steps(), workspace.smt.queries) == ((), 0)


def test_the_steps_replay_and_a_second_run_adds_none():
    text = f"""{PEANO}{ADD}{LE}{DIFFER} sum([], z). sum([X|T], S) :- sum(T, R), add(X, R, S).
    false :- sum([X|_], S), le(s(S), X). false :- p(X, X)."""
    workspace = run(text)
    steps = workspace.kernel.steps()
    kernel = Kernel(lower(text, "test.pl").module)
    for step in steps:
        kernel.apply(step)
    assert print_ir(kernel.module()) == print_ir(workspace.kernel.module())
    recover(workspace)
    assert workspace.kernel.steps() == steps


def test_an_input_whose_bounds_miss_the_grid_stays():
    workspace = run("""chc 1. pred f(int[100..200], int). goal G.
        f(X: int[100..200], Y: int) :- {X = 100, Y = 0}.
        f(X: int[100..200], Y: int) :- f(Z: int[100..200], W: int), {X = Z + 1, Y = W * W + 2}.
        false[G] :- f(X: int[100..200], Y: int), {Y < 0}.""")
    assert [call.predicate for call in goal(workspace).calls] == ["f"]


def test_a_predicate_that_is_inlined_away_is_not_rewritten_first():
    chain = "".join(f"p{n + 1}([{n}|T]) :- p{n}(T).\n" for n in range(8))
    workspace = run("p0([]). p0([_|T]) :- p0(T).\n" + chain + "false :- p8(L).", inline)
    assert list(workspace.theory.program) == ["p0"]
    assert not any(isinstance(step, Revise) and step.scripts for step in workspace.kernel.steps())

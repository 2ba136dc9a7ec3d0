import pickle

from chcc.frontends.prolog import lower
from chcc.frontends.prolog.presenter import MAX_STEPS
from chcc.ir.evaluate import Instance, Refutation, replay

NIL = ("nil",)


def shown(text, *steps):
    program = lower(text, "f.pl")
    instances = tuple(
        Instance(index, tuple(values[v.name] for v in program.module.clauses[index].variables))
        for index, values in steps
    )
    refutation = Refutation("goal", instances)
    replay(program.module, refutation)
    return pickle.loads(pickle.dumps(program.presenter)).counterexample(refutation)


def test_shows_the_goals_own_variables_and_the_derivation():
    text = "len([], 0).\nlen([_|R], N) :- len(R, M), N is M + 1.\nfalse :- len(Xs, N), N > 0."
    one = ("cons", -3, NIL)
    example = shown(
        text,
        (0, {"L": NIL, "V": 0}),
        (1, {"L": one, "_V": -3, "R": NIL, "N": 1, "M": 0}),
        (2, {"Xs": one, "N": 1}),
    )
    assert example.summary == "Xs = [-3], N = 1"
    assert example.values == (("Xs", "[-3]"), ("N", "1"))
    assert example.details == ("len([-3],1)  % line 2", "  len([],0)  % line 1")


def test_values_are_written_as_in_the_source():
    text = "p(_).\nfalse :- p(X), X = 'A b'((_, true), nil)."
    value = ("A b", ("pair", 1, True), NIL)
    (variables,) = [c.variables for c in lower(text, "f.pl").module.clauses if c.goal]
    by_sort = {"int": 1, "bool": True, "pair(int,bool)": value[1], "nil_type": NIL}
    values = {v.name: by_sort.get(v.sort.name, value) for v in variables}
    assert shown(text, (0, {"_V": value}), (1, values)).summary == "X = 'A b'((1,true),nil)"


def test_a_large_derivation_is_cut_short():
    text = "p(0).\np(N) :- N is M + 1, p(M), p(M).\nfalse :- p(50)."
    steps = [(1, {"N": n + 1, "M": n}) for n in range(50)]
    example = shown(text, (0, {"V": 0}), *steps, (2, {"V": 50}))
    assert example.summary == "p(50)"
    assert len(example.details) <= MAX_STEPS
    assert example.details[-1] == "      p(47) :- ...  % line 2"


def test_a_long_value_is_cut_short_in_the_summary_only():
    value = NIL
    for _ in range(100):
        value = ("cons", 7, value)
    text = ":- pred p(list(int)). p(_). false :- p(L)."
    example = shown(text, (0, {"_V": value}), (1, {"L": value}))
    assert example.summary.endswith("...") and len(example.summary) < 100
    assert example.values == (("L", str([7] * 100).replace(" ", "")),)

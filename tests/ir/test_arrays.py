import pytest
from hypothesis import given
from hypothesis import strategies as st

from chcc.ir import arrays
from chcc.ir.diagnostics import CompileError
from chcc.ir.evaluate import Instance, Refutation, ReplayError, has_sort, replay
from chcc.ir.json_form import parse_json, print_json
from chcc.ir.module import Module
from chcc.ir.sorts import INT, array_sort
from chcc.ir.text import parse_ir, print_ir
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.kernel.smt_values import read_values
from chcc.passes.kernel.steps import Rejected, Retype

TABLE = """chc 2. type key = key(a: int, b: bool). pred p(array<key, array<int, bool>>).
p(A: array<key, array<int, bool>>) :- exists K: key
  {select(select(A, K), 1), A = store(A, K, const(true) as array<int, bool>)}.
"""


def test_both_forms_read_back():
    module = parse_ir(TABLE)
    assert parse_ir(print_ir(module)) == parse_json(print_json(module)) == module


def test_the_opaque_arrays_of_version_1_are_arrays():
    old = """chc 1. pred p(smt"(Array Int (_ BitVec 8))").
    p(A: smt"(Array Int (_ BitVec 8))") :- {(smt"select"(A, 0) as smt"(_ BitVec 8)") != select(A, 1)}."""
    assert 'p(A: array<int, smt"(_ BitVec 8)">) :- {select(A, 0) !=' in print_ir(parse_ir(old))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("pred p(array<int, nat>).", "bounded"),
        ("type n = n(x: nat). pred p(array<n, int>).", "bounded"),
        ("type t = leaf | node(kids: array<int, t>).", "holds itself"),
        ("pred p(array<int, t>).", "not declared"),
        ("pred p. p :- exists A: array<int, int> {select(A, true) = 1}.", "does not take"),
        ("pred p. p :- exists A: array<int, int> {store(A, 1, true) = A}.", "does not take"),
        ("pred p. p :- exists A: int {select(A, 1) = 1}.", "takes an array"),
    ],
)
def test_ill_formed(text, message):
    with pytest.raises(CompileError, match=message):
        parse_ir(f"chc 2. {text}")


@given(st.lists(st.tuples(st.integers(-2, 2), st.integers(0, 2)), max_size=8))
def test_a_value_depends_only_on_its_elements(writes):
    value = arrays.array_value(0)
    for write in writes:
        value = arrays.with_element(value, *write)
    assert value == arrays.array_value(0, writes)
    assert all(arrays.element_at(value, i) == dict(writes).get(i, 0) for i in range(-3, 4))


@pytest.mark.parametrize("value", [("[]", 0, 1, 0), ("[]", 0, 2, 1, 1, 1), ("[]", 0, 1), ("[]",)])
def test_only_the_one_form_of_an_array_is_a_value(value):
    assert not has_sort(Module(), value, array_sort(INT, INT))


def test_evaluation_does_not_compare_arrays_with_finitely_many_indices():
    full = "store(store(const(0) as array<bool, int>, true, 1), false, 1)"
    module = parse_ir(f"chc 2. goal g. false[g] :- {{{full} != (const(1) as array<bool, int>)}}.")
    with pytest.raises(ReplayError):
        replay(module, Refutation("g", (Instance(0, ()),)))


def test_an_enumeration_in_an_array_does_not_become_a_range():
    module = parse_ir("chc 2. type e = a | b | c. pred p(array<e, int>).")
    with pytest.raises(Rejected):
        Kernel(module).apply(Retype((module.datatypes[0].sort,)))


UNION = "chc 2. type u = none | num(n: int) | flag(b: bool, m: int). "


def test_a_union_becomes_a_number_and_slots_that_its_constructors_share():
    module = parse_ir(UNION + "pred p(u). p(X: u) :- X = num(N: int).")
    (kernel := Kernel(module)).apply(Retype((), (module.datatypes[0].sort,)))
    assert "{X_case = 1, X_1 = N, not X_2}" in print_ir(kernel.module())


@pytest.mark.parametrize(
    "text",
    [
        UNION + "pred p(array<u, int>).",
        UNION + "pred f(in u, out int) unknown.",
        "chc 2. type u = none | more(rest: u).",
        "chc 2. type u = none | some(x: v). type v = a | b(n: int). pred p(u).",
    ],
)
def test_a_union_is_not_flattened_where_that_could_lose_a_derivation(text):
    module = parse_ir(text)
    with pytest.raises(Rejected):
        Kernel(module).apply(Retype((), (module.datatypes[0].sort,)))


def test_a_solvers_lambda_is_read_as_a_table():
    reply = "((a (lambda ((x Int)) (or (= x 2) (= (- 1) x)))) (b (lambda ((x Int)) (<= x 2))))"
    assert read_values(reply, {}) == [("[]", False, -1, True, 2, True), None]

"""The shape of the clauses, which the prover depends on."""

import pickle

from scala import Runs, load

from chcc.frontends.scala.lowering import paths
from chcc.ir.sorts import BOOL, INT, INT32
from chcc.ir.terms import variables
from chcc.ir.text import print_ir

TREE = """
sealed trait Tree
case class Leaf() extends Tree
case class Node(left: Tree, key: BigInt, right: Tree) extends Tree
"""


def test_total_calls_under_conditions_share_one_clause():
    module = load(
        TREE
        + """def below(t: Tree, a: BigInt): Boolean = t match {
          case Leaf() => true
          case Node(_, k, _) if k >= a => false
          case Node(l, k, r) if k < a => below(l, a) && below(r, a)
        }"""
    ).module
    assert [len(clause.calls) for clause in module.clauses_of["below"]] == [0, 2]
    assert not [clause for clause in module.clauses if clause.goal]


def test_a_call_that_is_not_structural_stays_under_its_condition():
    module = load("def f(n: BigInt): BigInt = if (n <= 0) 0 else f(n - 1) + 1").module
    assert [len(clause.calls) for clause in module.clauses_of["f"]] == [0, 1]


def test_tuples_are_flattened_and_names_kept():
    module = load("def f(p: (Int, Boolean), count: BigInt) = (count, p._1)").module
    assert module.predicate["f"].sorts == (INT32, BOOL, INT, INT, INT32)
    assert module.predicate["f"].inputs == (0, 1, 2)
    assert module.clauses[0].head.args[2].name == "count"
    assert not module.datatypes


def test_a_set_is_asked_for_one_element():
    module = load(
        TREE
        + """def keys(t: Tree): Set[BigInt] = t match {
          case Leaf() => Set()
          case Node(l, k, r) => keys(l) ++ Set(k) ++ keys(r)
        }
        def f(t: Tree) = { t }.ensuring(keys(_) == keys(t))"""
    ).module
    assert [predicate.name for predicate in module.predicates] == ["keys.contains", "f"]
    assert [datatype.sort.name for datatype in module.datatypes] == ["Tree"]


def test_lambdas_that_differ_in_names_share_a_predicate():
    module = load("""
        def f(l: List[Int], a: Int) = { require(l.forall(_ < a)); (l, a) }
          .ensuring(r => r._1.forall(x => x < r._2) && r._1.forall(_ <= a))
    """).module
    assert list(module.predicate) == ["f", "List.forall", "List.forall1"]


def test_a_hint_that_may_not_return_stays_for_the_termination_report():
    program = load("def loop(x: Int): Unit = loop(x)\ndef f(x: Int) = { loop(x); x }")
    assert dict(program.functions) == {"loop": "loop", "f": "f"}
    assert [call.predicate for call in program.module.clauses_of["f"][0].calls] == ["loop"]


def test_functions_of_one_name_are_told_apart():
    text = "object A { def f(x: Int) = 1 / x }\nobject B { def f(x: Int) = 1 / x }"
    names = [goal.name for goal in load(text).module.goals]
    assert names == ["A.f: division by zero", "B.f: division by zero"]


def test_an_open_class_gets_a_warning():
    (warning,) = load("trait A\ncase class B() extends A\ndef f(a: A) = a").warnings
    assert "`A` is not sealed" in warning.message


def test_shared_values_are_not_copied():
    steps = "".join(f"val x{i + 1} = x{i} * x{i}; " for i in range(40))
    assert len(print_ir(load(f"def f(x0: BigInt) = {{ {steps} x40 }}").module)) < 10_000


def test_a_long_literal():
    items = ", ".join(map(str, range(1100)))
    (clause,) = load(f"def f = List({items})").module.clauses
    assert len(clause.matches) == 1101


def test_a_pickled_program_has_the_same_clauses():
    program = load("def f(l: List[Int]) = { l.reverse }.ensuring(_.content == l.content)")
    copy = pickle.loads(pickle.dumps(program))
    goal = program.module.clauses[-1]
    assert copy.module == program.module
    assert copy.presenter.lemma(goal, copy.module) == program.presenter.lemma(goal, copy.module)


def test_a_case_of_a_long_table_does_not_repeat_those_before_it(monkeypatch):
    monkeypatch.setattr(paths, "_MOST_EXCLUSIONS", 2)
    arms = "".join(f"case {n} => Some({n * n}); " for n in range(5))
    runs = Runs(f"def f(x: BigInt): Option[BigInt] = x match {{ {arms} case _ => None() }}")
    on_x = [
        sum(clause.head.args[0] in variables(each) for each in clause.constraints)
        for clause in runs.module.clauses_of["f"]
    ]
    assert on_x == [1, 2, 3, 1, 1, 5]
    assert [runs.derive("f", x) for x in (4, 5)] == [[(("Some", 16),)], [(("None",),)]]

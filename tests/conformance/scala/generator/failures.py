"""Expressions that may throw, and the places that decide whether they are evaluated."""

PARTIAL = [
    "(<Int> <div> <digit>)",
    "(<BigInt> <div> BigInt(<digit>)).toInt",
    "(<Long> <div> (<digit> - 1)).toInt",
    "<Ints>.head",
    "<Ints>.tail.last",
    "<Ints>(<small>)",
    "<Ints>.find(_ > 2).get",
    "(<digit> match { case 1 | 2 => <Int> })",
    "{ assert(<Boolean>); <Int> }",
    "{ val Some(x) = <Ints>.headOption: @unchecked; x }",
]
CONTEXTS = [
    "<Failing>",
    "if (<Boolean>) <Failing> else <Int>",
    "if (<Boolean> && <Failing> > 0) 1 else 2",
    "if (<Boolean> || <Failing> > 0) 1 else 2",
    "{ val x = <Failing>; <Int> }",
    "{ val _ = <Failing>; <Int> }",
    "{ lazy val x = <Failing>; if (<Boolean>) x else <Int> }",
    "(<Failing>, <Int>)._2",
    "<Ints>.headOption.getOrElse(<Failing>)",
    "<Ints>.map(x => <Failing x>).foldLeft(0)(_ + _)",
    "<Int> match { case 0 => 1; case x if <Failing x> > 0 => 2; case _ => 3 }",
    "<Failing> * 0",
]


def _try(p, forms):
    p.learn({"Failing": forms, "Int": forms}, partial=True)
    p.learn({"Failing": ["<small>"]})
    for context in p.some(CONTEXTS, 3, 4):
        p.query("Int", context.replace("<Failing>", p.choice(forms)), depth=1)


def failures(p):
    _try(p, PARTIAL)


def contracts(p):
    """Preconditions, class invariants, postconditions and casts."""
    name, root, data, other = p.function_name(), p.type_name(), p.type_name(), p.type_name()
    p.declare(
        p.layout.define(f"def {name}(x: Int): Int", "require(x <cmp> <digit>)", "<Int x>"),
        f"sealed trait {root}",
        f"case object {other} extends {root}",
        p.layout.template(f"case class {data}(n: Int) extends {root}", "require(n != <digit>)"),
    )
    forms = [
        f"{name}(<digit>)",
        f"{data}(<digit>).n",
        f"{data}(9).copy(n = <digit>).n",
        f"(if (<Boolean>) {data}(9) else {other}: {root}).asInstanceOf[{data}].n",
    ]
    _try(p, forms)
    p.query("Int", "{ <Int> }.ensuring(x => x <cmp> <small>)", depth=0)


FEATURES = failures, contracts

"""Local mutation: `var`, `while`, `return`, and functions that capture variables."""

from tests.conformance.scala.generator.layout import braces

VALUE = "<Int a b>"
TEST = "<Boolean a b>"


def _statements(p, depth, extra=()):
    """Statements that assign `a` and `b`. `extra` has further ones to choose from."""
    return [line for _ in p.times(1, 2) for line in _statement(p, depth, extra)]


def _statement(p, depth, extra):
    target = p.pick("a", "b")
    form = p.pick("if", "if else", "while", "while", "match", "shadow") if depth else None
    if form is None or p.chance(0.3):
        if extra and p.chance():
            return [p.choice(extra)]
        return [p.pick(f"{target} = {VALUE}", f"{target} <op>= {VALUE}", f"{target} += a + 1")]

    def inner():
        return _statements(p, depth - 1, extra)

    if form == "while":
        i = f"i{p.tag()}"
        test = f"{i} < <digit> + 1{p.maybe(f' && {TEST}', 0.3)}"
        return [f"var {i} = 0", p.layout.loop(test, [*inner(), f"b += {i}", f"{i} += 1"])]
    if form == "match":
        cases = [f"case {each} => {braces(*inner())}" for each in ("0", "x if x < b")]
        return [p.layout.match("a % 3", [*cases, "case _ => ()"])]
    if form == "shadow":
        return [p.layout.branch(TEST, [f"var {target} = {p.tag()}", *inner()])]
    return [p.layout.branch(TEST, inner(), inner() if form == "if else" else ())]


def _query(p, *statements):
    p.query("(Int, Int)", "var a = <Int>", "var b = <Int>", *statements, "(a, b)", depth=1)


def loops(p):
    for _ in p.times(2, 3):
        _query(p, *_statements(p, 2))


def evaluation_order(p):
    """Assignments inside operands, arguments and conditions."""
    name = p.function_name()
    p.declare(f"def {name}(x: Int, y: Int): Int = x * 10 - y")
    bump, double = "{ a += 1; a }", "{ a *= 2; a }"
    effects = [
        f"b = a + {bump} * a",
        f"a += {double}",
        f"b = {name}({bump}, {double})",
        f"b = {name}(y = {bump}, x = {double})",
        f"b = ({bump} :: List({double})).head",
        f"b = (a, {bump}, a)._1",
        f"if ({TEST} && {bump} > 0) b += 1",
        f"if ({TEST} || {bump} > 0) b += 1",
        f"b = Some(b).getOrElse({bump})",
        f"b = {bump} match {{ case 0 => a; case x if {double} > 4 => x; case _ => a }}",
    ]
    for _ in p.times(2, 3):
        _query(p, *p.some(effects, 1, 2))


def returns(p):
    name = p.function_name()
    exits = [f"if ({TEST}) return {VALUE}", f"a = if ({TEST}) return b else a + 1"]
    body = ["var a = x", "var b = <Int x>", *_statements(p, 2, exits), exits[0], "a * 31 + b"]
    p.declare(p.layout.define(f"def {name}(x: Int): Int", *body))
    for _ in p.times(2, 3):
        p.query("Int", f"{name}(<small>)")
    _query(p, *_statements(p, 2, [f"if ({TEST}) return (b, {p.tag()})"]))
    p.learn({"Int": [f"{name}(<Int>)"]})


def captured_vars(p):
    """Nested definitions that read or assign variables, which may change before they are used."""
    helpers = {
        f"def read: Int = a * 2 + {VALUE}": "b += read",
        "def step(x: Int): Unit = { a += x; b -= a }": f"step({VALUE})",
        "def next(): Int = { a += 1; a }": "b = next() * 10 + next()",
        "def down(n: Int): Unit = if (n > 0) { a += n; down(n - 1); b += a }": "down(<digit>)",
        "def early(): Int = { if (a > b) return a; b += 1; b }": "a = early() + b",
        "val fixed = a + b": "a += fixed",
    }
    if p.chance(0.3):
        helpers |= {"lazy val once = a + 1": "b += once", "val r = (x: Int) => x + a": "b = r(b)"}
    for _ in p.times(1, 2):
        chosen = p.some(helpers, 1, 3)
        uses = [helpers[each] for each in chosen]
        _query(p, *chosen, *_statements(p, 1, uses), *uses)


FEATURES = loops, evaluation_order, returns, captured_vars

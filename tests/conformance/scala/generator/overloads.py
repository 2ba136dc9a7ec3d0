"""Overloading, and named and default arguments."""

from tests.conformance.scala.generator.grammar import NUMBERS


def _overload(p, signatures):
    """Declare an alternative for each signature, and return how to name them."""
    name = p.function_name()
    if p.risk(0.1):
        signatures = [*signatures, signatures[0]]
    definitions = [f"def {name}{signature}: Int = {p.tag()}" for signature in signatures]
    if p.chance(0.7):
        p.declare(*definitions)
        return name
    parent, child = p.type_name(), p.type_name()
    split = p.randint(0, 1) if p.risk() else 0  # a subclass's alternative gains a point
    p.declare(
        p.layout.template(f"sealed trait {parent}", *definitions[:split]),
        p.layout.template(f"case object {child} extends {parent}", *definitions[split:]),
    )
    return f"{child}.{name}"


def _unary(kind):
    return "[T](x: T)" if kind == "T" else f"(x: {kind})"


def _disguised(p, identity, value, other):
    """The value, inside an expression whose static type takes some working out."""
    return p.pick(
        value,
        value,
        f"{identity}({value})",
        f"(if (<Boolean>) {value} else {other})",
        f"{{ val y = {value}; y }}",
        f"List({value}, {other}).head",
        f"({value}, 1)._1",
        f"Some({value}).getOrElse({other})",
        f"(<Int> match {{ case 0 => {other}; case _ => {value} }})",
    )


def _identity(p):
    name = p.function_name()
    p.declare(f"def {name}[T](x: T): T = x")
    return name


def overloaded_numbers(p):
    kinds = p.some([*NUMBERS, *NUMBERS[1:], "T", "Boolean"], 2, 3)
    kinds = list(dict.fromkeys(kinds))
    name, identity = _overload(p, [_unary(kind) for kind in kinds]), _identity(p)
    widest = max(NUMBERS.index(kind) if kind in NUMBERS else 2 * (kind == "T") for kind in kinds)
    for _ in p.times(2, 3):
        hole = f"<{p.ranked(NUMBERS[: widest + 1])}>"
        p.query("Int", f"{name}({_disguised(p, identity, hole, hole)})", depth=1)


def overloaded_pairs(p):
    """Alternatives with two parameters, in one list or in two."""
    pairs = p.some([(a, b) for a in NUMBERS for b in NUMBERS], 2, 3)
    between = p.pick(", ", ", ", ")(")
    if between == ")(" and not p.risk():  # the first list alone may decide
        pairs = list({first: (first, second) for first, second in pairs}.values())
    name = _overload(p, [f"(x: {a}{between}y: {b})" for a, b in pairs])
    for pair in pairs:
        first, second = ("Int" if p.risk() else kind for kind in pair)
        p.query("Int", f"{name}(<{first}>{between}<{second}>)", depth=0)


def overloaded_classes(p):
    """Alternatives for a class and its subclasses: the static type decides, not the value's."""
    root, left, right = p.type_name(), p.type_name(), p.type_name()
    if p.chance(0.3):  # an enum's constructor has the type of the enum, unless more is expected
        cases = f"case {left}(n: Int)", f"case {right}(n: Int)"
        p.declare(p.layout.template(f"enum {root}", *cases))
        left, right = f"{root}.{left}", f"{root}.{right}"
    else:
        p.declare(
            f"sealed {p.pick('trait', 'abstract class')} {root}",
            *(f"case class {name}(n: Int) extends {root}" for name in (left, right)),
        )
    kinds = p.shuffled([p.pick(root, root, "T"), left, *p.some([right], 0, 1)])
    name, identity = _overload(p, [_unary(kind) for kind in kinds]), _identity(p)
    values = f"{left}(1)", f"{right}(2)", f"({left}(3): {root})", f"new {left}(4)"
    for _ in p.times(2, 3):
        argument = _disguised(p, identity, p.ranked(values), p.ranked(values))
        p.query("Int", f"{name}({argument})", depth=0)
    pattern = p.pick(f"y: {left}", f"y @ {left}(_)", "y")
    subject = f"({p.ranked(values)}: {root})"
    p.query("Int", p.layout.match(subject, [f"case {pattern} => {name}(y)", "case _ => 0"]))


def overloaded_arities(p):
    """Alternatives that differ in the number and the names of their parameters."""
    calls = {
        "(x: Int)": ["(<Int>)", "(x = <Int>)"],
        "(y: Long)": ["(<Int>)", "(y = <Int>)", "(<Long>)"],
        "(x: BigInt, y: Int)": ["(<Int>, <Int>)", "(y = <Int>, x = <Int>)"],
        "(x: Int, z: Boolean = true)": ["(<Int>)", "(<Int>, false)", "(z = true, x = <Int>)"],
        "(x: (Int, Int))": ["((<Int>, <Int>))"],
        "[T](x: List[T])": ["(<Ints>)"],
        "(x: Option[Int])": ["(Some(<Int>))", "(None)"],
    }
    signatures = p.some(calls, 2, 4)
    name = _overload(p, signatures)
    p.ask({"Int": [name + call for each in signatures for call in calls[each]]}, depth=0)


def arguments(p):
    """Named and default arguments of functions, constructors and `copy`."""
    name, data = p.function_name(), p.type_name()
    p.declare(
        f"def {name}(x: Int, y: Int = <Int>)(z: Int = <Int x y>): Int = x * 100 + y * 10 + z",
        p.layout.template(
            f"case class {data}(x: Int, y: Int = <Int>)", "def v: Int = x * 100 - <Int y>"
        ),
    )
    lists = ["<Int>", "<Int>, <Int>", "y = <Int>, x = <Int>", "<Int>, y = <Int>", "x = <Int>"]
    if p.risk():
        lists = [p.pick("<Int>, x = <Int>", "y = <Int>", "<Int>, z = <Int>")]
    forms = [
        f"{name}({p.choice(lists)})({p.pick('', '<Int>', 'z = <Int>')})",
        f"{data}({p.choice(lists)}).v",
        f"{data}(<Int>, <Int>).copy({p.choice(lists)}).v",
        f"{{ val x = <Int>; val y = <Int>; {name}(y = x, x = y)() }}",
    ]
    p.ask({"Int": forms})
    p.learn({"Int": forms[:3]})


FEATURES = overloaded_numbers, overloaded_pairs, overloaded_classes, overloaded_arities, arguments

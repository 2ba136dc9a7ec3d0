"""Datatypes, enums and lists, and the patterns that take them apart."""

from itertools import count

LISTS = {
    "Ints": [
        "(<Int> :: <Ints>)",
        "(<Ints> ++ <Ints>)",
        "(<Ints> :+ <Int>)",
        "<Ints>.reverse",
        "<Ints>.map(x => <Int x>)",
        "<Ints>.filter(x => <Boolean x>)",
        "<Ints>.take(<small>)",
        "<Ints>.drop(<small>)",
        "(for (x <- <Ints>; y <- <Ints> if <Boolean x y>) yield <Int x y>)",
    ],
    "Int": [
        "<Ints>.foldLeft(<Int>)((x, y) => x * 3 + <Int y>)",
        "<Ints>.foldRight(<Int>)(_ - _)",
        "<Ints>.headOption.getOrElse(<Int>)",
        "<Ints>.find(x => <Boolean x>).map(_ + 1).getOrElse(<Int>)",
        "(<Ints>.size * <edge>)",
    ],
    "Boolean": ["<Ints>.contains(<Int>)", "<Ints>.exists(x => <Boolean x>)", "(<Ints> == <Ints>)"],
}


def lists(p):
    p.learn(LISTS)
    p.ask({kind: LISTS[kind] for kind in ("Int", "Boolean")}, 2, 3, depth=2)


def patterns(p):
    """Random patterns over a recursive datatype, tuples, options and lists."""
    root, leaf, one, two = (p.type_name() for _ in range(4))
    fields = f"{one}(n: Int)", f"{two}(l: {root}, r: {root})"
    if p.chance():
        p.declare(p.layout.template(f"enum {root}", *(f"case {c}" for c in (leaf, *fields))))
        leaf, one, two = (f"{root}.{name}" for name in (leaf, one, two))
    else:
        cases = f"object {leaf}", *(f"class {each}" for each in fields)
        p.declare(f"sealed trait {root}", *(f"case {each} extends {root}" for each in cases))
    shapes = {  # a form serves as a value and as a pattern; the first is not recursive
        root: [(leaf,), (one + "({})", "Int"), (two + "({}, {})", root, root)],
        "Int": [("0",), ("1",), ("-1",)],
        "Boolean": [("true",), ("false",)],
        "List[Int]": [("Nil",), ("({} :: {})", "Int", "List[Int]"), ("List({}, {})", "Int", "Int")],
        f"Option[{root}]": [("None",), ("Some({})", root)],
        f"({root}, Int)": [("({}, {})", root, "Int")],
        "Either[Int, Boolean]": [("Left({})", "Int"), ("Right({})", "Boolean")],
    }

    def value(kind, depth):
        form, *parts = p.choice(shapes[kind][: 2 if depth <= 0 and kind != "Int" else None])
        return form.format(*(value(part, depth - 1) for part in parts))

    def pattern(kind, depth, bound):
        """`bound` collects the variables that are `Int`s. It is `None` where none may be bound."""
        if depth < 2 and p.chance(0.4 if depth else 0.8):
            if bound is None or kind != "Int":
                return p.pick("_", "_", f"(_: {one})") if kind == root else "_"
            bound.append(f"x{next(numbers)}")
            return p.pick("{}", "{}", "({}: Int)", "({} @ (0 | 1))").format(bound[-1])
        if depth > 0 and p.chance(0.15):
            return f"({pattern(kind, depth - 1, None)} | {pattern(kind, depth - 1, None)})"
        form, *parts = p.choice(shapes[kind])
        return form.format(*(pattern(part, max(depth - 1, 0), bound) for part in parts))

    numbers = count()
    kind, name, cases = p.choice(list(shapes)), p.function_name(), []
    for _ in p.times(2, 4):
        bound = []
        text = pattern(kind, 2, bound)
        guard = p.maybe(f" if <Boolean {' '.join(bound)}>", 0.4) if bound else ""
        cases.append(f"case {text}{guard} => {' + '.join([*bound, f'{p.tag()}00'])}")
    whole = p.layout.match("x", [*cases, "case _ => 0"])
    p.declare(p.layout.define(f"def {name}(x: {kind}): Int", whole))
    for _ in p.times(2, 3):
        p.query("Int", f"{name}({value(kind, 2)})")
    p.query("Int", f"val x: {kind} = {value(kind, 2)}", p.layout.match("x", cases[:2]), depth=1)


def stable_patterns(p):
    """Names in patterns: a capital or a backquote compares, and any other binds."""
    owner, kind = p.type_name(), p.pick("Int", "Int", "Long", "BigInt")
    options = ["Limit", "`limit`", f"{owner}.limit", "2", "1 | 3", "limit if limit > 2"]
    cases = [f"case {each} => {p.tag()}" for each in p.some(options, 2, 3)]
    body = p.layout.match("x", [*cases, "case limit => limit"])
    p.declare(
        p.layout.template(
            f"object {owner}",
            f"val Limit: {kind} = <digit>",
            f"val limit: {kind} = <digit>",
            p.layout.define(f"def v(x: {kind}): {kind}", body),
        )
    )
    p.query(f"({', '.join([kind] * 4)})", f"({', '.join(f'{owner}.v({n})' for n in range(4))})")


def enums(p):
    name = p.type_name()
    cases = p.some(("Red", "Green", "Blue"), 2, 3)
    method = p.layout.match("this", [f"case {case} => <Int>" for case in cases])
    members = [p.layout.define("def v: Int", method)]
    forms = {"Int": [f"{name}.{case}.v" for case in cases]}
    if p.chance(0.25):
        declared = [f"case {case} extends {name}({p.tag()})" for case in cases]
        p.declare(p.layout.template(f"enum {name}(val n: Int)", *declared, *members))
        forms["Int"].append(f"{name}.{p.choice(cases)}.n")
    else:
        p.declare(p.layout.template(f"enum {name}", f"case {', '.join(cases)}", *members))
    if p.chance(0.25):
        forms["Int"].append(f"{name}.{p.choice(cases)}.ordinal")
    forms["Boolean"] = [f"({name}.{p.choice(cases)} == {name}.{p.choice(cases)})"]
    p.ask(forms)
    p.learn(forms)


def records(p):
    """Generic case classes, their equality, and members that replace generated ones."""
    name, kind = p.type_name(), p.pick("Int", "Long", "BigInt")
    members = [f"def swap: {name}[U, T] = {name}(b, a)"]
    companion = []
    if p.chance(0.2):
        companion.append(f"def apply(a: Boolean): {name}[Int, Int] = new {name}(<Int>, <Int>)")
    if p.chance(0.2):
        companion.append(f"def apply[T, U](a: T, b: U): {name}[T, U] = new {name}(a, b).swap.swap")
        members = [f"def swap: {name}[U, T] = new {name}(b, a)"]
    if p.chance(0.1):
        members.append("override def equals(that: Any): Boolean = true")
    p.declare(p.layout.template(f"case class {name}[T, U](a: T, b: U)", *members))
    if companion:
        p.declare(p.layout.template(f"object {name}", *companion))
    value = f"{name}(<{kind}>, <Boolean>)"
    forms = {
        kind: [
            f"{value}.swap.b",
            f"{value}.copy(b = <Int>).a",
            f"{{ val {name}(x, _) = {value}; x }}",
            f"{{ val (x, (_, y)) = (<{kind}>, (true, <Int>)); x - y }}",
        ],
        "Boolean": [f"({value} == {value})", f"({name}(1, <digit>) != {name}(1, <digit>))"],
    }
    p.ask(forms)
    p.learn(forms)


def recursion(p):
    first, second, kind = p.function_name(), p.function_name(), p.pick("Int", "Long", "BigInt")
    for name, callee in (first, p.pick(first, second)), (second, first):
        step = f"{callee}(n - 1, <{kind} n a:{kind}>) <op> <{kind} n a:{kind}>"
        body = p.layout.branch("n <= 0", ["a"], [step])
        p.declare(p.layout.define(f"def {name}(n: Int, a: {kind}): {kind}", body))
    forms = {kind: [f"{name}(<digit>, <{kind}>)" for name in (first, second)]}
    p.ask(forms)
    p.learn(forms)


FEATURES = lists, patterns, stable_patterns, enums, records, recursion

"""Open traits, several parents, and classes that are not case classes."""


def linearization(p):
    """Traits with several parents, whose methods call `super`."""
    root = p.type_name()
    sealed = p.maybe("sealed ")
    base = f"def v: Int = {p.tag()}", "def w(x: Int): Int = x + v"
    p.declare(p.layout.template(f"{sealed}{p.pick('trait', 'abstract class')} {root}", *base))
    traits = []

    def body(parents):
        # Scala 3.3 emits bad bytecode for a trait's `super[C]` if `C` is a class.
        above = f"super[{p.choice(parents)}]" if root not in parents and p.chance(0.25) else "super"
        return [
            p.pick(f"override def v: Int = {above}.v * 100 + {p.tag()}", ""),
            p.pick(f"override def w(x: Int): Int = {above}.w(x * 2) - {p.tag()}", ""),
        ]

    def extends(parents):
        return f"extends {p.layout.either(' with ', ', ').join(parents)}"

    for _ in p.times(2, 4):
        name, parents = p.type_name(), p.some(traits, 0, 2) or [root]
        p.declare(p.layout.template(f"{sealed}trait {name} {extends(parents)}", *body(parents)))
        traits.append(name)
    for _ in p.times(1, 2):
        name, parents = p.type_name(), p.some(traits, 2, 3)
        p.declare(p.layout.template(f"case class {name}() {extends(parents)}", *body(parents)))
        p.query("(Int, Int)", f"val x: {p.pick(root, name, *parents)} = {name}()", "(x.v, x.w(1))")
        cases = [f"case _: {each} => {p.tag()}" for each in p.some(traits, 1, 2)]
        p.query("Int", p.layout.match(f"({name}(): {root})", [*cases, "case _ => 0"]))


def rival_parents(p):
    """Unrelated parents with a member of one name, and vals that are set in their order."""
    first, second, child = p.type_name(), p.type_name(), p.type_name()
    clash = p.chance()
    p.declare(
        p.layout.template(f"trait {first}", f"def v: Int = {p.tag()}", "val w: Int = v + 1"),
        p.layout.template(
            f"trait {second}",
            f"def v: Int{f' = {p.tag()}' * clash}",
            "def w: Int",
            f"{p.pick('val', 'lazy val', 'def', 'def')} k: Int = w * 100 + v",
        ),
        p.layout.template(
            f"case class {child}() extends {' with '.join(p.shuffled([first, second]))}",
            "override def v: Int = super.v + 50" * (clash and not p.risk(0.7)),
        ),
    )
    p.query("(Int, Int)", f"({child}().v, {child}().k)")


def open_traits(p):
    """A trait with abstract methods, and its named, local and anonymous instances."""
    trait, plain, single, user = p.type_name(), p.type_name(), p.type_name(), p.function_name()
    p.declare(
        p.layout.template(
            f"{p.pick('trait', 'abstract class')} {trait}",
            "def v(x: Int): Int",
            "def w: Int = v(<small>) * 3 + 1",
        ),
        p.layout.template(f"class {plain}(n: Int) extends {trait}", "def v(x: Int) = <Int x n>"),
        p.layout.template(f"object {single} extends {trait}", "def v(x: Int): Int = <Int x>"),
        f"def {user}(t: {trait}, x: Int): Int = t.v(t.v(x)) - t.w",
    )
    instances = [
        f"new {plain}(y)",
        f"{plain}(y)",
        single,
        f"new {trait} {{ def v(x: Int): Int = x - <Int x y> }}",
        f"new {trait} {{ val y = 7; def v(x: Int) = x + y }}" if p.risk() else single,
        f"new {trait} {{ def v(x: Int) = x * y; override def w = super.w + <Int y> }}",
        f"new {plain}(y + 1) {{ override def w: Int = v(y) }}",
    ]
    for instance in p.some(instances, 2, 3):
        p.query("Int", "val y = <Int>", f"{user}({instance}, <Int>)", depth=1)
    several = f"List[{trait}]({', '.join(p.some(instances, 2, 2))})"
    p.query("Int", "val y = <Int>", f"{several}.foldLeft(1)((x, t) => t.v(x))", depth=1)


def local_classes(p):
    """Classes and objects inside a method, which capture its variables."""
    name = p.type_name()
    method = "def v(x: Int): Int = x * y + <Int x y n>"
    header, make = p.pick(
        (f"case class {name}(n: Int)", f"{name}(<Int y>)"),
        (f"case class {name}(n: Int)", f"{name}(1).copy(n = y)"),
        (f"class {name}(val n: Int)", f"new {name}(<Int y>)"),
        (f"class {name}(n: Int)", f"new {name}(<Int y>)"),
    )
    use = p.pick(f"{make}.v(<Int>)", f"{{ val y = 5; {make}.v(y) }}")
    p.query("Int", "val y = <Int>", p.layout.template(header, method), use, depth=1)
    single = p.layout.template(f"object {name}", "val n: Int = <Int y>", method)
    p.query("Int", "val y = <Int>", single, f"{name}.v({name}.n)", depth=0)
    # Only a case class is equal to another instance with the same fields.
    p.query("Boolean", header, f"val x = new {name}(1)", f"x == {p.pick('x', f'new {name}(1)')}")


def constructors(p):
    """Arguments of a parent's constructor, and parameters of traits."""
    parent, child = p.type_name(), p.type_name()
    p.declare(
        p.layout.template(
            f"sealed {p.pick('abstract class', 'trait')} {parent}({p.maybe('val ')}m: Int)",
            f"{p.pick('def', 'val')} v: Int = m * 2 + <Int m>",
        ),
        p.layout.template(
            f"case class {child}(n: Int) extends {parent}(n + <Int n>)", "def w: Int = v - n"
        ),
    )
    p.ask({"Int": [f"{child}(<Int>).w", f"({child}(1).copy(n = <Int>): {parent}).v"]})


def extractors(p):
    """`unapply` with each kind of result."""
    half, split, test = p.type_name(), p.type_name(), p.type_name()
    results = {
        half: "Option[Int] = if (x % 2 == 0) Some(x / 2) else None",
        split: p.pick(
            "Option[(Int, Int)] = if (<Boolean x>) Some((x / 3, x % 3)) else None",
            "Some[(Int, Int)] = Some((x - 1, <Int x>))",
            "(Int, Int) = (x / 3, x % 3)",
        ),
        test: "Boolean = x <cmp> <small>",
    }
    for name, result in results.items():
        p.declare(p.layout.template(f"object {name}", f"def unapply(x: Int): {result}"))
    cases = [
        f"case {half}(x) if <Boolean x> => x + 100",
        f"case {half}({half}(x)) => x + 200",
        f"case {split}(x, {test}()) => x + 300",
        f"case {split}(0, x) => x + 400",
        f"case x @ ({test}() | {half}(1)) => x + 500",
    ]
    for _ in p.times(2, 3):
        last = ["case _ => 0"] * p.chance(0.8)
        p.query("Int", p.layout.match("(<Int>: Int)", p.some(cases, 2, 3) + last), depth=1)


FEATURES = linearization, rival_parents, open_traits, local_classes, constructors, extractors

"""Functions as values, and parameters that are passed by name."""

from tests.conformance.scala.generator.failures import PARTIAL

# `Fn` is `Int => Int`, and `Curried` is `Int => Int => Int`.
FUNCTIONS = {
    "Fn": [
        "((x: Int) => x <op> <small>)",
        "((x: Int) => <Int x>)",
        "((_: Int) <op> <Int>)",
        "(<Fn> andThen <Fn>)",
        "<Fn>.compose(<Fn>)",
        "(if (<Boolean>) <Fn> else <Fn>)",
        "({ val y = <Int>; (x: Int) => x * y - <Int x y> })",
        "<Curried>(<Int>)",
        "({ case 0 => <Int>; case x => <Int x> }: Int => Int)",
    ],
    "Curried": ["((x: Int) => (y: Int) => x * 7 - y)", "((x: Int) => <Fn x>)"],
    "Int": [
        "<Fn>(<Int>)",
        "<Fn>.apply(<Int>)",
        "<Curried>(<Int>)(<Int>)",
        "{ val r = <Fn>; r(r(<Int>)) }",
        "List(<Fn>, <Fn>).foldLeft(<Int>)((x, r) => r(x))",
        "<Ints>.map(x => (y: Int) => <Int x y>).foldRight(<Int>)(_(_))",
        "<Ints>.map(<Fn>).foldLeft(0)(_ * 3 + _)",
        "Some(<Fn>).map(r => r(<Int>)).getOrElse(0)",
        "((x: Int, y: Int) => <Int x y>)(<Int>, <Int>)",
        "{ val r = () => <Int>; r() }",
    ],
}


def lambdas(p):
    p.learn(FUNCTIONS)
    p.ask({"Int": FUNCTIONS["Int"]}, depth=2)


def higher_order(p):
    """Functions as parameters, results and fields, and methods that become functions."""
    twice, make, curried, chain = (p.function_name() for _ in range(4))
    box = p.type_name()
    p.learn({"Fn": FUNCTIONS["Fn"][:3]})
    repeat = f"if (n <= 0) (x: Int) => x else (x: Int) => r({chain}(n - 1, r)(x)) + n"
    p.declare(
        f"def {twice}[T](r: T => T, x: T): T = r(r(x))",
        f"def {make}(n: Int): Int => Int = x => x * n + <Int n x>",
        f"def {curried}(x: Int)(y: Int): Int = x * 10 - y",
        f"def {chain}(n: Int, r: Int => Int): Int => Int = {repeat}",
        p.layout.template(f"case class {box}(r: Int => Int, n: Int)", "def v(x: Int) = r(x) - n"),
    )
    makers = [
        f"{make}(<Int>)",
        f"({curried}(<Int>) _)",
        f"({curried}(<Int>): Int => Int)",
        f"({curried}(_: Int)(<Int>))",
        f"({box}(<Fn>, <Int>).v _)",
        f"{box}(<Fn>, 1).copy(n = 2).r",
        f"{chain}(<digit>, <Fn>)",
    ]
    users = [
        f"{twice}({p.choice(makers)}, <Int>)",
        f"{twice}[Int](_ <op> <Int>, <Int>)",
        f"{twice}({curried}(<Int>), <Int>)",
        f"{twice}((r: Int => Int) => (x: Int) => r(r(x)), <Fn>)(<Int>)",
        f"{{ val r = {curried}; r(<Int>)(<Int>) }}",
        f"<Ints>.map({make}).foldLeft(<Int>)((x, r) => r(x))",
        *(f"{maker}(<Int>)" for maker in p.some(makers, 3, 3)),
    ]
    p.ask({"Int": users}, 3, 4)
    p.learn({"Fn": makers, "Int": users})


def by_name(p):
    """An argument that is evaluated never, once or twice. It may throw, or assign a variable."""
    name, outer = p.function_name(), p.function_name()
    body = p.pick(
        ["if (c) x else <Int>"],
        ["if (c) x * 10 + x else 0"],
        ["lazy val y = x", "if (c) y * 10 + y else 0"],
        ["val y = x", "if (c) y * 10 + y else 0"],
        ["val r = () => x", "if (c) r() else 0"],
    )
    p.declare(
        p.layout.define(f"def {name}(c: Boolean, x: => Int): Int", *body),
        f"def {outer}(c: Boolean, x: => Int): Int = {name}(!c, x + 1)",
    )
    for argument in "<Int>", *p.some(PARTIAL, 1, 2):
        p.query("Int", f"{p.pick(name, outer)}(<Boolean>, {argument})", depth=1)
    if p.chance(0.3):
        p.query("(Int, Int)", "var i = 0", f"({name}(<Boolean>, {{ i += 1; i }}), i)")


def variance(p):
    """A covariant datatype with a case of `Nothing`, and a contravariant one."""
    stack, empty, push, sink, root, leaf = (p.type_name() for _ in range(6))
    cases = [f"case {empty} => z", f"case {push}(x, rest) => rest.fold(r(z, x))(r)"]
    p.declare(
        p.layout.template(
            f"sealed trait {stack}[+T]",
            f"def put[U >: T](x: U): {stack}[U] = {push}(x, this)",
            p.layout.define("def fold[U](z: U)(r: (U, T) => U): U", p.layout.match("this", cases)),
        ),
        f"case object {empty} extends {stack}[Nothing]",
        f"case class {push}[+T](top: T, rest: {stack}[T]) extends {stack}[T]",
        f"case class {sink}[-T](r: T => Int)",
        p.layout.template(f"sealed trait {root}", "def v: Int"),
        f"case class {leaf}(v: Int) extends {root}",
    )
    numbers = [
        f"{empty}.put(<Int>).put(<Int>).fold(<Int>)(_ * 3 - _)",
        f"(if (<Boolean>) {empty} else {push}(<Int>, {empty})).fold(<Int>)(_ - _)",
        f"{{ val x: {stack}[{root}] = {empty}.put({leaf}(<Int>)); x.fold(0)(_ + _.v) }}",
        f"{{ val x: {sink}[{leaf}] = {sink}[{root}](_.v + 1); x.r({leaf}(<Int>)) }}",
        "{ val x: List[Nothing] = Nil; (<Int> :: x).head }",
        "{ val x = None; x.getOrElse(<Int>) }",
        "{ val x: Either[Nothing, Int] = Right(<Int>); x.getOrElse(0) }",
        "{ val x: Nil.type = Nil; (<Ints> ++ x).length }",
    ]
    p.ask({"Int": numbers, "Boolean": [f"({push}(1, {empty}).rest == {empty})"]}, 3, 4)


FEATURES = lambdas, higher_order, by_name, variance

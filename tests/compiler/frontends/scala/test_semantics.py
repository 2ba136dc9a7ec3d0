"""Each line is true in Scala, and must be so in the interpreter and in the clauses."""

import pytest
from scala import Runs

ARITHMETIC = """
    id(-7) / 2 == -3 && id(-7) % 2 == -1 && id(7) / -2 == -3 && id(7) % -2 == 1
    id(-7) / id(-2) == 3 && id(-7) % id(-2) == -1 && id(-7).mod(2) == 1
    int(Int.MaxValue) + 1 == Int.MinValue && int(Int.MinValue) - 1 == Int.MaxValue
    int(Int.MaxValue) + int(Int.MaxValue) == -2 && int(Int.MinValue) - int(1) == Int.MaxValue
    -int(Int.MinValue) == Int.MinValue && 1 - int(Int.MinValue) == -2147483647
    int(65536) * int(65536) == 0 && int(65536) * 32768 == Int.MinValue
    int(Int.MinValue) / int(-1) == Int.MinValue && int(Int.MinValue) % int(-1) == 0
    id(Int.MaxValue) + 1 == BigInt("2147483648") && BigInt(int(Int.MaxValue) + 1) < 0
    { val b: BigInt = 2147483647 + 1; b < 0 }
    int(Int.MaxValue) + 1L == 2147483648L && Long.MaxValue + int(1) == Long.MinValue
    BigInt("4294967297").toInt == 1 && 0xFFFFFFFF == -1 && 1_000 == 1000
    max(id(1), 2) == 2 && math.min(1, int(2)) == 1 && id(-3).abs == 3 && (id(1) max 5) == 5
    abs(int(Int.MinValue)) < 0 && abs(id(Int.MinValue)) > 0
    Short.MinValue.abs < 0 && Byte.MinValue.abs < 0 && (-3: Byte).abs == 3
    1 + 2 * 3 - 4 == 3 && 10 - 3 - 2 == 5 && (1 =< 1)
    (false ==> (id(1) / 0 == 0)) && (true ^ false) && (true | false) && !(true & false)
"""
LISTS = """
    l.size == 3 && l.length == 3 && l.head == 3 && l.tail == List(1, 2) && l.nonEmpty
    l.last == 2 && l.init == List(3, 1) && l(1) == 1 && l.updated(1, 7) == List(3, 7, 2)
    l.headOption == Some(3) && l.lastOption == Some(2) && l.drop(3).headOption == None()
    l.tailOption == Some(l.tail) && l.initOption == Some(l.init) && l.toList == l
    0 :: l ++ l == List(0, 3, 1, 2, 3, 1, 2) && (0 +: l) == (List[BigInt](0) ::: l)
    (l :+ 9).reverse == 9 :: 2 :: 1 :: 3 :: Nil
    l.take(2) == List(3, 1) && l.take(-1) == Nil() && l.drop(9).isEmpty && l.slice(1, 2) == List(1)
    l.splitAtIndex(1) == (List(3), List(1, 2)) && l.span(_ > 2) == l.splitAt(1)
    l.indexOf(2) == 2 && l.indexOf(5) == -1 && l.indexWhere(_ < 3) == 1 && !l.contains(0)
    (l ++ l) - 1 == List(3, 2, 3, 2) && l -- List(1) == List(3, 2) && (l & List(2)) == List(2)
    (l ++ l).distinct == l && l.zip(l.tail) == List((3, 1), (1, 2))
    l.forall(_ > 0) && !l.forall(_ > 1) && l.exists(_ == 2) && l.count(_ > 1) == 2
    l.find(_ < 3) == Some(1) && l.filterNot(_ < 3) == List(3) && l.filter(odd) == List(3, 1)
    l.partition(_ < 2) == (List(1), List(3, 2)) && l.takeWhile(odd) ++ l.dropWhile(odd) == l
    l.map(x => l.count(_ < x)) == List(2, 0, 1) && l.flatMap(x => List(x, x)).size == 6
    l.foldLeft(id(0))(_ - _) == -6 && l.foldRight(id(0))(_ - _) == 4
    l.zip(l).map { case (a, b) => a * b } == l.zip(l).map((a, b) => b * a)
    (for (x <- l if x > 1; y <- l.take(2)) yield x * y) == List(9, 3, 6, 2)
    l.sum == 6 && l.max == 3 && l.min == 1 && List(l, l).flatten == l ++ l
    List(Int.MaxValue, 1).sum < 0 && List(1, 2).max == 2 && List(1, 2).min == 1
    List.fill(2)(true) == List(true, true) && List.range(id(1), 3) == l.tail && List.empty[Int].isEmpty
    l.takeRight(1) == List(2) && l.dropRight(5).isEmpty && l.prepended(0).appended(0).size == 5
    l.concat(l).startsWith(l) && !l.startsWith(l.tail) && l.replace(1, 2) == List(3, 2, 2)
    l.zipWithIndex.unzip == (l, List(0, 1, 2)) && l.reduce(_ - _) == 0 && l.reduceLeft(max) == 3
    ListOps.sorted(l) == List(1, 2, 3) && id(-2).signum == -1 && int(if (true) l.size + 1 else 0) == 4
    ListOps.isSorted(l.tail) && !ListOps.isSorted(l) && ListOps.sum(l) == 6
    l.find(odd).map(_ + 1).getOrElse(0) == 4 && l.find(_ > 5).orElse(Some(1)).get == 1
    Some(1).filter(_ > 1).isEmpty && Some(1).flatMap(Option(_)).toList == List(1)
    Some(1).contains(1) && Option.empty[Int].forall(_ > 0) && !None[Int]().exists(_ > 0)
    Left[Int, Int](1).isLeft && Right[Int, Int](1).isRight && (1 -> 2).swap == (2, 1)
"""
SETS = """
    l.content == Set(1, 2, 3, 3) && l.content != Set(1, 2) && l.toSet.size == 3
    l.content -- Set(1) == Set(2, 3) && (l.content & Set(1, 5)) == Set(1)
    l.content + 7 - 3 == Set(1, 2, 7) && (Set(1) | Set(2)).diff(Set(1)) == Set(2)
    Set[BigInt](1).subsetOf(l.content) && !l.content.subsetOf(Set(1)) && Set.empty[Int].isEmpty
    l.content.forall(_ > 0) && l.content.exists(_ > 2) && l.content.filter(odd) == Set(1, 3)
    Set(Set(1, 2)).contains(Set(2, 1)) && Some(1).toSet(1) && (l ++ l).content.size == 3
"""
LANGUAGE = """
    (l match { case a :: b :: _ if a < b => 1; case List(_, b, _) => b; case _ => 9 }) == 1
    (l match { case Cons(BigInt(1) | BigInt(3), t @ Cons(_, _)) => t; case _ => l }) == l.tail
    { val (a, (b, _)) = (1, (2, 3)); val Cons(h, _) = l: @unchecked; a + b == h }
    { val x = 1; def add(y: Int) = x + y; { val x = 5; add(x) == 6 } }
    { def ev(n: Int): Boolean = n == 0 || od(n - 1); def od(n: Int) = n != 0 && ev(n - 1); ev(4) }
    Point(y = 2).copy(x = 5) == Point(5, 2) && new Point(1, 2).sum == 3 && -Point(1, 2) == Point(-1, -2)
    List[Shape](Dot, Square(3), Line(4)).map(_.area) == List(0, 9, 0) && Square(2).twice == 8
    (Square(1): Shape).isInstanceOf[Square] && !Dot.isInstanceOf[Square] && shape(Line(2)).length == 2
    Tree.Node(Tree.Leaf, 1, Tree.Leaf).size == 1 && Color.Red != Color.Blue
    { val big = (x: BigInt) => x > 1; check(big(2)) && l.count(big) == 2 }
    (Point(1, 2) match { case a Point b => a - b }) == -1
    l match { case all @ _ :: (t @ y :: (z @ _) :: _) => all == l && t == l.tail && y + z == 3 }
    kind(1) == 0 && kind(true) == 1 && kind(l) == 2 && id(4).doubled == 8 && scaled(2)(3) == 6
"""
DEFINITIONS = """
def id(x: BigInt): BigInt = x
def int(x: Int): Int = x
def odd(x: BigInt) = x % 2 != 0
val l: List[BigInt] = List(3, 1, 2)
case class Point(x: Int = 0, y: Int) { def sum = x + y; def unary_- : Point = Point(-x, -y) }
sealed trait Shape { def area: BigInt = 0; def length: BigInt; def twice = 2 * area }
case object Dot extends Shape { def length = 0 }
case class Line(length: BigInt) extends Shape
case class Square(side: BigInt) extends Shape { override def area = side * side; val length = side }
def shape(s: Shape) = s
enum Color { case Red, Blue }
enum Tree[+T]:
  case Leaf
  case Node(left: Tree[T], value: T, right: Tree[T])
  def size: Int = this match
    case Leaf => 0
    case Node(l, _, r) => l.size + 1 + r.size
def kind(x: Int) = 0
def kind(x: Boolean) = 1
def kind[T](x: List[T]) = 2
extension (x: BigInt) def doubled: BigInt = x * 2
type Number = BigInt
def scaled(k: Number)(x: Number) = k * x
"""
FACTS = [line.strip() for line in (ARITHMETIC + LISTS + SETS + LANGUAGE).splitlines() if line]


@pytest.fixture(scope="module")
def runs():
    facts = [f"def fact{number}: Boolean = {{ {fact} }}" for number, fact in enumerate(FACTS)]
    return Runs(DEFINITIONS + "\n".join(facts))


@pytest.mark.parametrize("number", range(len(FACTS)), ids=FACTS)
def test_fact(runs, number):
    assert runs.interpret(f"fact{number}") is True
    assert runs.derive(f"fact{number}") == [(True,)]

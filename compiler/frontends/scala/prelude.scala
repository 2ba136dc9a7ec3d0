// The library that every file sees. It follows Stainless: sizes and indices are `BigInt`.
//
// A function is checked and lowered only if it is used. An `@inline` one, which must not be
// recursive, is replaced by its body. Only preconditions here are the user's obligations.
// A lambda with exactly one parameter of the element type is applied only to elements.

case class Tuple2[A, B](_1: A, _2: B) {
  @inline def swap: (B, A) = (_2, _1)
}
case class Tuple3[A, B, C](_1: A, _2: B, _3: C)
case class Tuple4[A, B, C, D](_1: A, _2: B, _3: C, _4: D)
case class Tuple5[A, B, C, D, E](_1: A, _2: B, _3: C, _4: D, _5: E)
case class Tuple6[A, B, C, D, E, F](_1: A, _2: B, _3: C, _4: D, _5: E, _6: F)
case class Tuple7[A, B, C, D, E, F, G](_1: A, _2: B, _3: C, _4: D, _5: E, _6: F, _7: G)
case class Tuple8[A, B, C, D, E, F, G, H](_1: A, _2: B, _3: C, _4: D, _5: E, _6: F, _7: G, _8: H)

object Int {
  @inline def MaxValue: Int = 2147483647
  @inline def MinValue: Int = -2147483648
}
object Long {
  @inline def MaxValue: Long = 9223372036854775807L
  @inline def MinValue: Long = -9223372036854775808L
}

@inline def ghost[T](code: T): Unit = ()

@inline def max(a: Int, b: Int): Int = if (a >= b) a else b
@inline def max(a: Long, b: Long): Long = if (a >= b) a else b
@inline def max(a: BigInt, b: BigInt): BigInt = if (a >= b) a else b
@inline def min(a: Int, b: Int): Int = if (a <= b) a else b
@inline def min(a: Long, b: Long): Long = if (a <= b) a else b
@inline def min(a: BigInt, b: BigInt): BigInt = if (a <= b) a else b
@inline def abs(a: Int): Int = if (a < 0) -a else a
@inline def abs(a: Long): Long = if (a < 0) -a else a
@inline def abs(a: BigInt): BigInt = if (a < 0) -a else a

extension (a: Int) {
  @inline def max(b: Int): Int = math.max(a, b)
  @inline def min(b: Int): Int = math.min(a, b)
  @inline def abs: Int = math.abs(a)
}
extension (a: Long) {
  @inline def max(b: Long): Long = math.max(a, b)
  @inline def min(b: Long): Long = math.min(a, b)
  @inline def abs: Long = math.abs(a)
}
extension (a: BigInt) {
  @inline def max(b: BigInt): BigInt = math.max(a, b)
  @inline def min(b: BigInt): BigInt = math.min(a, b)
  @inline def abs: BigInt = math.abs(a)
  @inline def signum: Int = if (a < 0) -1 else if (a > 0) 1 else 0
  @inline def mod(m: BigInt): BigInt = { require(m > 0); if (a % m < 0) a % m + m else a % m }
}

sealed abstract class Option[T] {
  @inline def isEmpty: Boolean = this match { case None() => true; case _ => false }
  @inline def isDefined: Boolean = !isEmpty
  @inline def nonEmpty: Boolean = !isEmpty
  @inline def get: T = { require(isDefined); this match { case Some(v) => v } }
  @inline def contains(x: T): Boolean = this match { case Some(v) => v == x; case _ => false }
  @inline def forall(p: T => Boolean): Boolean = isEmpty || p(get)
  @inline def exists(p: T => Boolean): Boolean = isDefined && p(get)
  @inline def filter(p: T => Boolean): Option[T] = if (exists(p)) this else None()
  @inline def map[R](f: T => R): Option[R] = if (isEmpty) None() else Some(f(get))
  @inline def flatMap[R](f: T => Option[R]): Option[R] = if (isEmpty) None() else f(get)
  @inline def toList: List[T] = if (isEmpty) Nil() else List(get)
  @inline def toSet: Set[T] = if (isEmpty) Set() else Set(get)
}
case class None[T]() extends Option[T]
case class Some[T](v: T) extends Option[T] {
  @inline def value: T = v
}
object Option {
  @inline def empty[T]: Option[T] = None()
  @inline def apply[T](v: T): Option[T] = Some(v)
}

sealed abstract class Either[A, B] {
  @inline def isLeft: Boolean = this match { case Left(_) => true; case _ => false }
  @inline def isRight: Boolean = !isLeft
}
case class Left[A, B](value: A) extends Either[A, B]
case class Right[A, B](value: B) extends Either[A, B]

sealed abstract class List[T] {
  @inline def isEmpty: Boolean = this match { case Nil() => true; case _ => false }
  @inline def nonEmpty: Boolean = !isEmpty
  @inline def head: T = { require(nonEmpty); this match { case Cons(h, _) => h } }
  @inline def tail: List[T] = { require(nonEmpty); this match { case Cons(_, t) => t } }
  @inline def headOption: Option[T] = if (isEmpty) None() else Some(head)
  @inline def tailOption: Option[List[T]] = if (isEmpty) None() else Some(tail)
  @inline def lastOption: Option[T] = if (isEmpty) None() else Some(last)
  @inline def initOption: Option[List[T]] = if (isEmpty) None() else Some(init)
  @inline def length: BigInt = size
  @inline def toList: List[T] = this
  @inline def ::(x: T): List[T] = Cons(x, this)
  @inline def +:(x: T): List[T] = Cons(x, this)
  @inline def :::(front: List[T]): List[T] = front ++ this
  @inline def prepended(x: T): List[T] = x :: this
  @inline def appended(x: T): List[T] = this :+ x
  @inline def concat(that: List[T]): List[T] = this ++ that
  @inline def content: Set[T] = $setOf($elements, (x: T) => contains(x))
  @inline def toSet: Set[T] = content

  def size: BigInt = this match { case Nil() => 0; case Cons(_, t) => 1 + t.size }
  def contains(x: T): Boolean = this match {
    case Nil() => false
    case Cons(h, t) => h == x || t.contains(x)
  }
  def $elements: Set[T] = if (isEmpty) $Empty() else $Add(head, tail.$elements)
  def ++(that: List[T]): List[T] = this match {
    case Nil() => that
    case Cons(h, t) => Cons(h, t ++ that)
  }
  def :+(x: T): List[T] = this match { case Nil() => List(x); case Cons(h, t) => Cons(h, t :+ x) }
  def reverse: List[T] = this match { case Nil() => this; case Cons(h, t) => t.reverse :+ h }
  def last: T = { require(nonEmpty); if (tail.isEmpty) head else tail.last }
  def init: List[T] = { require(nonEmpty); if (tail.isEmpty) Nil() else Cons(head, tail.init) }
  def apply(i: BigInt): T = { require(0 <= i && i < size); if (i == 0) head else tail(i - 1) }
  def updated(i: BigInt, x: T): List[T] = {
    require(0 <= i && i < size)
    if (i == 0) Cons(x, tail) else Cons(head, tail.updated(i - 1, x))
  }
  def take(n: BigInt): List[T] = if (isEmpty || n <= 0) Nil() else Cons(head, tail.take(n - 1))
  def drop(n: BigInt): List[T] = if (isEmpty || n <= 0) this else tail.drop(n - 1)
  @inline def takeRight(n: BigInt): List[T] = drop(size - n)
  @inline def dropRight(n: BigInt): List[T] = take(size - n)
  def startsWith(prefix: List[T]): Boolean =
    prefix.isEmpty || (nonEmpty && head == prefix.head && tail.startsWith(prefix.tail))
  @inline def replace(from: T, to: T): List[T] = map(x => if (x == from) to else x)
  @inline def zipWithIndex: List[(T, BigInt)] = zip(List.range(0, size))
  @inline def slice(from: BigInt, until: BigInt): List[T] = take(until).drop(from)
  @inline def splitAt(n: BigInt): (List[T], List[T]) = (take(n), drop(n))
  @inline def splitAtIndex(n: BigInt): (List[T], List[T]) = splitAt(n)
  def indexOf(x: T): BigInt = this match {
    case Nil() => -1
    case Cons(h, t) => if (h == x) 0 else if (t.indexOf(x) < 0) -1 else t.indexOf(x) + 1
  }
  def -(x: T): List[T] = if (isEmpty) this else if (head == x) tail - x else Cons(head, tail - x)
  @inline def --(that: List[T]): List[T] = filter(x => !that.contains(x))
  @inline def &(that: List[T]): List[T] = filter(x => that.contains(x))
  def unique: List[T] = if (isEmpty) this else Cons(head, tail.unique - head)
  @inline def distinct: List[T] = unique
  def zip[B](that: List[B]): List[(T, B)] = (this, that) match {
    case (Cons(h, t), Cons(x, rest)) => Cons((h, x), t.zip(rest))
    case _ => Nil()
  }

  def forall(p: T => Boolean): Boolean = isEmpty || (p(head) && tail.forall(p))
  def exists(p: T => Boolean): Boolean = nonEmpty && (p(head) || tail.exists(p))
  def count(p: T => Boolean): BigInt = this match {
    case Nil() => 0
    case Cons(h, t) => if (p(h)) t.count(p) + 1 else t.count(p)
  }
  def find(p: T => Boolean): Option[T] = this match {
    case Nil() => None()
    case Cons(h, t) => if (p(h)) Some(h) else t.find(p)
  }
  def indexWhere(p: T => Boolean): BigInt = this match {
    case Nil() => -1
    case Cons(h, t) => if (p(h)) 0 else if (t.indexWhere(p) < 0) -1 else t.indexWhere(p) + 1
  }
  def filter(p: T => Boolean): List[T] = this match {
    case Nil() => this
    case Cons(h, t) => if (p(h)) Cons(h, t.filter(p)) else t.filter(p)
  }
  @inline def filterNot(p: T => Boolean): List[T] = filter(x => !p(x))
  def partition(p: T => Boolean): (List[T], List[T]) = this match {
    case Nil() => (this, this)
    case Cons(h, t) =>
      val (yes, no) = t.partition(p)
      if (p(h)) (Cons(h, yes), no) else (yes, Cons(h, no))
  }
  def takeWhile(p: T => Boolean): List[T] =
    if (nonEmpty && p(head)) Cons(head, tail.takeWhile(p)) else Nil()
  def dropWhile(p: T => Boolean): List[T] = if (nonEmpty && p(head)) tail.dropWhile(p) else this
  @inline def span(p: T => Boolean): (List[T], List[T]) = (takeWhile(p), dropWhile(p))
  def map[R](f: T => R): List[R] = if (isEmpty) Nil() else Cons(f(head), tail.map(f))
  def flatMap[R](f: T => List[R]): List[R] = if (isEmpty) Nil() else f(head) ++ tail.flatMap(f)
  def foldLeft[R](z: R)(f: (R, T) => R): R = if (isEmpty) z else tail.foldLeft(f(z, head))(f)
  def foldRight[R](z: R)(f: (T, R) => R): R = if (isEmpty) z else f(head, tail.foldRight(z)(f))
  @inline def reduce(f: (T, T) => T): T = { require(nonEmpty); tail.foldLeft(head)(f) }
  @inline def reduceLeft(f: (T, T) => T): T = { require(nonEmpty); reduce(f) }
}
case class Nil[T]() extends List[T]
case class Cons[T](h: T, t: List[T]) extends List[T]
object List {
  @inline def empty[T]: List[T] = Nil()
  def fill[T](n: BigInt)(x: T): List[T] = if (n <= 0) Nil() else Cons(x, fill(n - 1)(x))
  def range(from: BigInt, until: BigInt): List[BigInt] =
    if (until <= from) Nil() else Cons(from, range(from + 1, until))
}

extension [T](lists: List[List[T]])
  def flatten: List[T] = if (lists.isEmpty) Nil() else lists.head ++ lists.tail.flatten
extension [A, B](pairs: List[(A, B)])
  @inline def unzip: (List[A], List[B]) = (pairs.map(_._1), pairs.map(_._2))
extension (l: List[BigInt]) {
  def sorted: List[BigInt] = if (l.isEmpty) l else ListOps.sortedIns(l.tail.sorted, l.head)
  def sum: BigInt = if (l.isEmpty) 0 else l.head + l.tail.sum
  def max: BigInt = { require(l.nonEmpty); if (l.tail.isEmpty) l.head else l.head.max(l.tail.max) }
  def min: BigInt = { require(l.nonEmpty); if (l.tail.isEmpty) l.head else l.head.min(l.tail.min) }
}
extension (l: List[Int]) {
  def sum: Int = if (l.isEmpty) 0 else l.head + l.tail.sum
  def max: Int = { require(l.nonEmpty); if (l.tail.isEmpty) l.head else l.head.max(l.tail.max) }
  def min: Int = { require(l.nonEmpty); if (l.tail.isEmpty) l.head else l.head.min(l.tail.min) }
}
extension (l: List[Nat])
  def sum: Nat = if (l.isEmpty) 0 else l.head + l.tail.sum

object ListOps {
  @inline def sum(l: List[BigInt]): BigInt = l.sum
  @inline def flatten[T](lists: List[List[T]]): List[T] = lists.flatten
  @inline def sorted(l: List[BigInt]): List[BigInt] = l.sorted
  def sortedIns(l: List[BigInt], x: BigInt): List[BigInt] =
    if (l.isEmpty || x <= l.head) Cons(x, l) else Cons(l.head, sortedIns(l.tail, x))
  def isSorted(l: List[BigInt]): Boolean = l match {
    case Cons(x, t @ Cons(y, _)) => x <= y && isSorted(t)
    case _ => true
  }
}

// Theorems that Stainless proofs call as hints. Each returns `true`.
object ListSpecs {
  @inline def appendAssoc[T](a: List[T], b: List[T], c: List[T]): Boolean = true
  @inline def rightUnitAppend[T](l: List[T]): Boolean = true
  @inline def leftUnitAppend[T](l: List[T]): Boolean = true
  @inline def reverseReverse[T](l: List[T]): Boolean = true
  @inline def reverseAppend[T](a: List[T], b: List[T]): Boolean = true
  @inline def snocIsAppend[T](l: List[T], x: T): Boolean = true
  @inline def snocAfterAppend[T](a: List[T], b: List[T], x: T): Boolean = true
  @inline def snocReverse[T](l: List[T], x: T): Boolean = true
  @inline def appendTakeDrop[T](a: List[T], b: List[T], n: BigInt): Boolean = true
  @inline def appendIndex[T](a: List[T], b: List[T], i: BigInt): Boolean = {
    require(0 <= i && i < a.size + b.size)
    true
  }
  @inline def appendUpdate[T](a: List[T], b: List[T], i: BigInt, x: T): Boolean = {
    require(0 <= i && i < a.size + b.size)
    true
  }
}

// A set is a list of its elements, but most are never built. `$setOf(set, x => test)` says which
// elements `set` has, and `$everyElement(answer, x => test)` that `answer` is `forall(x => test)`.
sealed abstract class Set[T] {
  @membership def contains(x: T): Boolean = this match {
    case $Empty() => false
    case $Add(h, t) => h == x || t.contains(x)
  }
  @inline def apply(x: T): Boolean = contains(x)
  @inline def ++(that: Set[T]): Set[T] =
    $setOf($append(that), (x: T) => contains(x) || that.contains(x))
  @inline def filter(p: T => Boolean): Set[T] = $setOf($keep(p), (x: T) => contains(x) && p(x))
  @inline def --(that: Set[T]): Set[T] =
    $setOf($keep(x => !that.contains(x)), (x: T) => contains(x) && !that.contains(x))
  @inline def &(that: Set[T]): Set[T] =
    $setOf($keep(x => that.contains(x)), (x: T) => contains(x) && that.contains(x))
  @inline def +(x: T): Set[T] = this ++ Set(x)
  @inline def -(x: T): Set[T] = this -- Set(x)
  @inline def |(that: Set[T]): Set[T] = this ++ that
  @inline def union(that: Set[T]): Set[T] = this ++ that
  @inline def diff(that: Set[T]): Set[T] = this -- that
  @inline def intersect(that: Set[T]): Set[T] = this & that

  @inline def forall(p: T => Boolean): Boolean =
    $everyElement($all(p), (x: T) => contains(x) ==> p(x))
  @inline def exists(p: T => Boolean): Boolean = !forall(x => !p(x))
  @inline def isEmpty: Boolean = $everyElement($all(_ => false), (x: T) => !contains(x))
  @inline def nonEmpty: Boolean = !isEmpty
  @inline def subsetOf(that: Set[T]): Boolean =
    $everyElement($within(that), (x: T) => contains(x) ==> that.contains(x))
  @inline def $sameElements(that: Set[T]): Boolean =
    $everyElement($within(that) && that.$within(this), (x: T) => contains(x) == that.contains(x))
  def size: BigInt = this match {
    case $Empty() => 0
    case $Add(h, t) => if (t.contains(h)) t.size else t.size + 1
  }

  @inline def $within(that: Set[T]): Boolean = $all(x => that.contains(x))
  def $all(p: T => Boolean): Boolean = this match {
    case $Empty() => true
    case $Add(h, t) => p(h) && t.$all(p)
  }
  def $append(that: Set[T]): Set[T] = this match {
    case $Empty() => that
    case $Add(h, t) => $Add(h, t.$append(that))
  }
  def $keep(p: T => Boolean): Set[T] = this match {
    case $Empty() => this
    case $Add(h, t) => if (p(h)) $Add(h, t.$keep(p)) else t.$keep(p)
  }
}
case class $Empty[T]() extends Set[T]
case class $Add[T](element: T, others: Set[T]) extends Set[T]
object Set {
  @inline def empty[T]: Set[T] = Set()
}

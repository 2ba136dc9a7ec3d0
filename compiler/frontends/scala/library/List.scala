package stainless.collection

sealed abstract class List[T] {
  @inline def isEmpty: Boolean = this match { case Nil() => true; case _ => false }
  @inline def nonEmpty: Boolean = !isEmpty
  @inline def head: T = { require(nonEmpty); this match { case Cons(h, _) => h } }
  @inline def tail: List[T] = { require(nonEmpty); this match { case Cons(_, t) => t } }
  @inline def headOption: Option[T] = if (isEmpty) None() else Some(head)
  @inline def tailOption: Option[List[T]] = if (isEmpty) None() else Some(tail)
  @inline def lastOption: Option[T] = if (isEmpty) None() else Some(last)
  @inline def initOption: Option[List[T]] = if (isEmpty) None() else Some(init)
  @inline @count def length: BigInt = size
  @inline def toList: List[T] = this
  @inline def ::(x: T): List[T] = Cons(x, this)
  @inline def +:(x: T): List[T] = Cons(x, this)
  @inline def :::(front: List[T]): List[T] = front ++ this
  @inline def prepended(x: T): List[T] = x :: this
  @inline def appended(x: T): List[T] = this :+ x
  @inline def concat(that: List[T]): List[T] = this ++ that
  @inline def content: Set[T] = $table($elements, (x: T) => contains(x))
  @inline def toSet: Set[T] = content
  @inline def $within(that: List[T]): Boolean = content.subsetOf(that.content)

  @count def size: BigInt = {
    this match { case Nil() => 0; case Cons(_, t) => 1 + t.size }
  }.ensuring(_ >= 0)
  def contains(x: T): Boolean = this match {
    case Nil() => false
    case Cons(h, t) => h == x || t.contains(x)
  }
  def $elements: Set[T] = if (isEmpty) $Empty() else $Add(head, tail.$elements)
  def ++(that: List[T]): List[T] = {
    this match { case Nil() => that; case Cons(h, t) => Cons(h, t ++ that) }
  }.ensuring { res =>
    res.size == size + that.size && res.content == content ++ that.content && (that.nonEmpty || res == this)
  }
  def :+(x: T): List[T] = {
    this match { case Nil() => Cons(x, Nil()); case Cons(h, t) => Cons(h, t :+ x) }
  }.ensuring(res => res.size == size + 1 && res.content == content + x && res == this ++ Cons(x, Nil()))
  def reverse: List[T] = {
    this match { case Nil() => this; case Cons(h, t) => t.reverse :+ h }
  }.ensuring(res => res.size == size && res.content == content)
  def last: T = { require(nonEmpty); if (tail.isEmpty) head else tail.last }.ensuring(res => contains(res))
  def init: List[T] = {
    require(nonEmpty)
    if (tail.isEmpty) Nil() else Cons(head, tail.init)
  }.ensuring(res => res.size == size - 1 && res.$within(this))
  def apply(i: BigInt): T = {
    require(0 <= i && i < size)
    if (i == 0) head else tail(i - 1)
  }.ensuring(res => contains(res))
  def updated(i: BigInt, x: T): List[T] = {
    require(0 <= i && i < size)
    if (i == 0) Cons(x, tail) else Cons(head, tail.updated(i - 1, x))
  }.ensuring(res => res.size == size && res(i) == x)
  def take(n: BigInt): List[T] = {
    if (isEmpty || n <= 0) Nil() else Cons(head, tail.take(n - 1))
  }.ensuring(res => res.size == max(0, min(n, size)) && res.$within(this))
  def drop(n: BigInt): List[T] = {
    if (isEmpty || n <= 0) this else tail.drop(n - 1)
  }.ensuring(res => res.size == size - max(0, min(n, size)) && res.$within(this))
  @inline def takeRight(n: BigInt): List[T] = drop(size - n)
  @inline def dropRight(n: BigInt): List[T] = take(size - n)
  def startsWith(prefix: List[T]): Boolean =
    prefix.isEmpty || (nonEmpty && head == prefix.head && tail.startsWith(prefix.tail))
  @inline @stainless def zipWithIndex: List[(T, BigInt)] = zip(List.range(0, size))
  @inline @standard def zipWithIndex: List[(T, Int)] = zip(List.range(0, size).map(_.toInt))
  @inline @standard def slice(from: BigInt, until: BigInt): List[T] = take(until).drop(from)
  @inline @stainless def slice(from: BigInt, to: BigInt): List[T] = {
    require(0 <= from && from <= to && to <= size)
    drop(from).take(to - from)
  }
  @inline def splitAtIndex(n: BigInt): (List[T], List[T]) = { $rejoin(n); (take(n), drop(n)) }
  def $rejoin(n: BigInt): Unit = { () }.ensuring(_ => take(n) ++ drop(n) == this)
  @inline @standard def splitAt(n: BigInt): (List[T], List[T]) = splitAtIndex(n)
  @inline @stainless def splitAt(separator: T): List[List[T]] = split(List(separator))
  def split(separators: List[T]): List[List[T]] = {
    this match {
      case Nil() => Cons(this, Nil())
      case Cons(h, t) =>
        val parts = t.split(separators)
        if (separators.contains(h)) Cons(Nil(), parts) else Cons(Cons(h, parts.head), parts.tail)
    }
  }.ensuring(_.nonEmpty)
  @count def indexOf(x: T): BigInt = {
    this match {
      case Nil() => -1
      case Cons(h, t) => if (h == x) 0 else if (t.indexOf(x) < 0) -1 else t.indexOf(x) + 1
    }
  }.ensuring(res => -1 <= res && res < size && (res >= 0) == contains(x))
  def -(x: T): List[T] = {
    if (isEmpty) this else if (head == x) tail - x else Cons(head, tail - x)
  }.ensuring(res => res.size <= size && res.content == content - x)
  def --(that: List[T]): List[T] = {
    if (isEmpty) this else if (that.contains(head)) tail -- that else Cons(head, tail -- that)
  }.ensuring(res => res.size <= size && res.content == content -- that.content)
  def &(that: List[T]): List[T] = {
    if (isEmpty) this else if (that.contains(head)) Cons(head, tail & that) else tail & that
  }.ensuring(res => res.size <= size && res.content == (content & that.content))
  def unique: List[T] = if (isEmpty) this else Cons(head, tail.unique - head)
  @inline def distinct: List[T] = unique
  def zip[B](that: List[B]): List[(T, B)] = {
    (this, that) match {
      case (Cons(h, t), Cons(x, rest)) => Cons((h, x), t.zip(rest))
      case _ => Nil()
    }
  }.ensuring(_.size == min(size, that.size))

  def forall(p: T => Boolean): Boolean = isEmpty || (p(head) && tail.forall(p))
  def exists(p: T => Boolean): Boolean = {
    nonEmpty && (p(head) || tail.exists(p))
  }.ensuring(_ == !forall(x => !p(x)))
  @count def count(p: T => Boolean): BigInt = {
    this match {
      case Nil() => 0
      case Cons(h, t) => if (p(h)) t.count(p) + 1 else t.count(p)
    }
  }.ensuring(_ == filter(p).size)
  def find(p: T => Boolean): Option[T] = {
    this match {
      case Nil() => None()
      case Cons(h, t) => if (p(h)) Some(h) else t.find(p)
    }
  }.ensuring(res => (res.isEmpty || p(res.get)) && (res.isEmpty || contains(res.get)))
  @count def indexWhere(p: T => Boolean): BigInt = {
    this match {
      case Nil() => -1
      case Cons(h, t) => if (p(h)) 0 else if (t.indexWhere(p) < 0) -1 else t.indexWhere(p) + 1
    }
  }.ensuring(res => -1 <= res && res < size && (res >= 0) == exists(p))
  def filter(p: T => Boolean): List[T] = {
    this match {
      case Nil() => this
      case Cons(h, t) => if (p(h)) Cons(h, t.filter(p)) else t.filter(p)
    }
  }.ensuring(res => res.size <= size && res.$within(this) && res.forall(p))
  @inline @deferred def withFilter(p: T => Boolean): List[T] = filter(p)
  @inline def filterNot(p: T => Boolean): List[T] = filter(x => !p(x))
  def partition(p: T => Boolean): (List[T], List[T]) = {
    this match {
      case Nil() => (this, this)
      case Cons(h, t) =>
        val (yes, no) = t.partition(p)
        if (p(h)) (Cons(h, yes), no) else (yes, Cons(h, no))
    }
  }.ensuring(res => res._1 == filter(p) && res._2 == filterNot(p))
  def takeWhile(p: T => Boolean): List[T] = {
    if (nonEmpty && p(head)) Cons(head, tail.takeWhile(p)) else Nil()
  }.ensuring(res => res.size <= size && res.$within(this) && res.forall(p))
  def dropWhile(p: T => Boolean): List[T] = {
    if (nonEmpty && p(head)) tail.dropWhile(p) else this
  }.ensuring(res => res.size <= size && res.$within(this) && (res.isEmpty || !p(res.head)))
  @inline def span(p: T => Boolean): (List[T], List[T]) = (takeWhile(p), dropWhile(p))
  def map[R](f: T => R): List[R] = {
    if (isEmpty) Nil() else Cons(f(head), tail.map(f))
  }.ensuring(_.size == size)
  def flatMap[R](f: T => List[R]): List[R] = if (isEmpty) Nil() else f(head) ++ tail.flatMap(f)
  def foldLeft[R](z: R)(f: (R, T) => R): R = if (isEmpty) z else tail.foldLeft(f(z, head))(f)
  def foldRight[R](z: R)(f: (T, R) => R): R = if (isEmpty) z else f(head, tail.foldRight(z)(f))
  def scanLeft[R](z: R)(f: (R, T) => R): List[R] = {
    Cons(z, if (isEmpty) Nil() else tail.scanLeft(f(z, head))(f))
  }.ensuring(res => res.nonEmpty && res.size == size + 1)
  def scanRight[R](z: R)(f: (T, R) => R): List[R] = {
    if (isEmpty) Cons(z, Nil())
    else { val rest = tail.scanRight(z)(f); Cons(f(head, rest.head), rest) }
  }.ensuring(res => res.nonEmpty && res.size == size + 1)
  @inline def reduce(f: (T, T) => T): T = { require(nonEmpty); tail.foldLeft(head)(f) }
  @inline def reduceLeft(f: (T, T) => T): T = { require(nonEmpty); reduce(f) }
}
case class Nil[T]() extends List[T]
case class Cons[T](h: T, t: List[T]) extends List[T]
object List {
  @intrinsic def apply: Unit
  @inline def empty[T]: List[T] = Nil()
  @inline @standard def fill[T](n: BigInt)(x: => T): List[T] = if (n > 0) fill(n)(x) else Nil()
  @stainless def fill[T](n: BigInt)(x: T): List[T] = {
    if (n <= 0) Nil() else Cons(x, fill(n - 1)(x))
  }.ensuring(res => res.size == max(n, 0) && res.content == (if (n <= 0) Set[T]() else Set(x)))
  @inline def ifill[T](n: Int)(x: T): List[T] = fill(n)(x)
  @inline @indexed def tabulate[T](n: Int)(f: Int => T): List[T] = (0 until n).toList.map(f)
  @inline def mkString[T](l: List[T], separator: String, f: T => String): String = l.map(f).mkString(separator)
  @stainless def range(from: BigInt, until: BigInt): List[BigInt] = {
    require(from <= until)
    if (until <= from) Nil() else Cons(from, range(from + 1, until))
  }.ensuring(_.size == until - from)
  @inline @standard def range(from: BigInt, until: BigInt): List[BigInt] = range(from, max(from, until))
  @standard def range(from: Int, until: Int): List[Int] = range(BigInt(from), max(from, until)).map(_.toInt)
}

@intrinsic def :: : Unit

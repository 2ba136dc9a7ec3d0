package scala

// A length, and a list of the changes to one value that fills it.
@byReference class Array[T](val $size: $Length, val $cells: $Cells[T]) {
  @inline def length: Int = $size
  @inline def size: Int = length
  @inline def isEmpty: Boolean = length == 0
  @inline def nonEmpty: Boolean = !isEmpty
  @inline def apply(i: Int): T = { require(0 <= i && i < length); $cells(i) }
  @inline def head: T = { require(nonEmpty); $cells(0) }
  @inline def last: T = { require(nonEmpty); $cells(length - 1) }
  @inline @fresh def updated(i: Int, x: T): Array[T] = {
    require(0 <= i && i < length)
    new Array($size, $Store(i, x, $cells))
  }
  @inline @fresh def clone: Array[T] = this
  @inline @fresh def $with(x: T): Array[T] = new Array($length(length + 1), $Store(length, x, $cells))
  @inline def indices: $Range = new $Range(0, length)
  @inline def contains(x: T): Boolean = indices.exists(i => $cells(i) == x)
  @inline def forall(p: T => Boolean): Boolean = indices.forall(i => p($cells(i)))
  @inline def exists(p: T => Boolean): Boolean = !forall(x => !p(x))
  @inline def count(p: T => Boolean): Int = toList.count(p).toInt
  @inline def indexOf(x: T): Int = toList.indexOf(x).toInt
  @inline def foreach[R](f: T => R): Unit = toList.foreach(f)
  @inline def foldLeft[R](z: R)(f: (R, T) => R): R = toList.foldLeft(z)(f)
  @inline def sameElements(that: Array[T]): Boolean = toList == that.toList
  @inline @fresh def map[R](f: T => R): Array[R] = Array.tabulate(length)(i => f($cells(i)))
  @inline @fresh def reverse: Array[T] = Array.tabulate(length)(i => $cells(length - 1 - i))
  @inline def toList: List[T] = $from(0)
  def $from(i: Int): List[T] = if (i < length) Cons($cells(i), $from(i + 1)) else Nil()
}
object Array {
  @intrinsic def apply: Unit
  @inline @fresh def empty[T]: Array[T] = new Array($length(0), $Fill($anything[T]))
  // The JVM makes an empty array of a negative length, where Stainless has an obligation.
  @inline @fresh @stainless def fill[T](n: Int)(x: T): Array[T] = { require(n >= 0); $filled(n, x) }
  @inline @fresh @standard def fill[T](n: Int)(x: => T): Array[T] = if (n > 0) $filled(n, x) else empty
  @inline @fresh def $zeros[T](n: Int)(zero: T): Array[T] = { require(n >= 0); $filled(n, zero) }
  @inline @fresh @indexed def tabulate[T](n: Int)(f: Int => T): Array[T] =
    new Array($length(max(n, 0)), $cellsOf(n, f))
  def $cellsOf[T](n: Int, f: Int => T): $Cells[T] =
    if (n <= 0) $Fill($anything[T]) else $Store(n - 1, f(n - 1), $cellsOf(n - 1, f))
  @inline @fresh def $of[T](l: List[T]): Array[T] = tabulate(l.size.toInt)(i => l(i))
  @inline def $filled[T](n: Int, x: T): Array[T] = new Array($length(n), $Fill(x))
  def $anything[T]: T = ???
}

sealed abstract class $Cells[T] {
  def apply(i: Int): T = this match {
    case $Fill(x) => x
    case $Store(j, x, others) => if (i == j) x else others(i)
  }
}
case class $Fill[T](value: T) extends $Cells[T]
case class $Store[T](index: Int, value: T, others: $Cells[T]) extends $Cells[T]

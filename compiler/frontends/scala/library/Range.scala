package scala

// The integers of `a until b` and `a to b`. A program cannot name the type, since a real one may have a step.
@byReference class $Range(val $from: BigInt, val $until: BigInt) {
  @inline def isEmpty: Boolean = $until <= $from
  @inline def nonEmpty: Boolean = !isEmpty
  @inline def contains(i: Int): Boolean = $from <= i && i < $until
  @inline def toList: List[Int] = $Range.list($from, $until)
  @inline def forall(p: Int => Boolean): Boolean = $Range.forall($from, $until, p)
  @inline def exists(p: Int => Boolean): Boolean = !forall(i => !p(i))
  @inline def foreach[R](f: Int => R): Unit = toList.foreach(f)
  @inline def foldLeft[R](z: R)(f: (R, Int) => R): R = toList.foldLeft(z)(f)
}
object $Range {
  def list(from: BigInt, until: BigInt): List[Int] =
    if (from < until) Cons(from.toInt, list(from + 1, until)) else Nil()
  def forall(from: BigInt, until: BigInt, p: Int => Boolean): Boolean =
    until <= from || (p(from.toInt) && forall(from + 1, until, p))
}

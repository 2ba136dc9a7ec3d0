package stainless.lang

sealed abstract class Option[T] {
  @inline def isEmpty: Boolean = this match { case None() => true; case _ => false }
  @inline def isDefined: Boolean = !isEmpty
  @inline def nonEmpty: Boolean = !isEmpty
  @inline def get: T = { require(isDefined); this match { case Some(v) => v } }
  @inline def contains(x: T): Boolean = this match { case Some(v) => v == x; case _ => false }
  @inline def forall(p: T => Boolean): Boolean = isEmpty || p(get)
  @inline def exists(p: T => Boolean): Boolean = isDefined && p(get)
  @inline def filter(p: T => Boolean): Option[T] = if (exists(p)) this else None()
  @inline @deferred def withFilter(p: T => Boolean): Option[T] = filter(p)
  @inline def map[R](f: T => R): Option[R] = if (isEmpty) None() else Some(f(get))
  @inline def flatMap[R](f: T => Option[R]): Option[R] = if (isEmpty) None() else f(get)
  @inline def filterNot(p: T => Boolean): Option[T] = filter(x => !p(x))
  @inline def fold[R](otherwise: => R)(f: T => R): R = if (isEmpty) otherwise else f(get)
  @inline def foreach[R](f: T => R): Unit = if (isDefined) { f(get); () }
  @inline def zip[B](that: Option[B]): Option[(T, B)] = flatMap(x => that.map(y => (x, y)))
  @inline def toRight[L](left: => L): Either[L, T] = if (isEmpty) Left(left) else Right(get)
  @inline def toLeft[R](right: => R): Either[T, R] = if (isEmpty) Right(right) else Left(get)
  @inline def toList: List[T] = if (isEmpty) Nil() else List(get)
  @inline def toSet: Set[T] = if (isEmpty) Set() else Set(get)
}
case class None[T]() extends Option[T]
case class Some[T](v: T) extends Option[T] {
  @inline def value: T = v
}
object Option {
  @inline def empty[T]: Option[T] = None()
  @inline def when[T](condition: Boolean)(v: => T): Option[T] = if (condition) Some(v) else None()
  @inline def apply[T](v: T): Option[T] = Some(v)
}

package stainless.lang

@byReference case class Exception(message: String)

sealed abstract class Try[T] {
  @inline def map[R](f: T => R): Try[R] = flatMap(x => Success(f(x)))
  @inline def flatMap[R](f: T => Try[R]): Try[R] = this match {
    case Success(t) => f(t)
    case Failure(exc) => Failure(exc)
  }
}
case class Success[T](t: T) extends Try[T]
case class Failure[T](exc: Exception) extends Try[T]

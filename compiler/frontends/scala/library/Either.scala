package stainless.lang

sealed abstract class Either[A, B] {
  @inline def isLeft: Boolean = this match { case Left(_) => true; case _ => false }
  @inline def isRight: Boolean = !isLeft
  @inline def fold[R](left: A => R, right: B => R): R = this match {
    case Left(a) => left(a)
    case Right(b) => right(b)
  }
  @inline def swap: Either[B, A] = fold[Either[B, A]](Right(_), Left(_))
  @inline def flatMap[R](f: B => Either[A, R]): Either[A, R] = fold[Either[A, R]](Left(_), f)
  @inline def map[R](f: B => R): Either[A, R] = flatMap(b => Right[A, R](f(b)))
  @inline def forall(p: B => Boolean): Boolean = fold(_ => true, p)
  @inline def exists(p: B => Boolean): Boolean = fold(_ => false, p)
  @inline def contains(x: B): Boolean = exists(_ == x)
  @inline def toOption: Option[B] = fold[Option[B]](_ => None(), Some(_))
  @inline def orElse(or: => Either[A, B]): Either[A, B] = if (isRight) this else or
  @inline def filterOrElse(p: B => Boolean, zero: => A): Either[A, B] = if (forall(p)) this else Left(zero)
  @inline @stainless def left: Either.LeftProjection[A, B] = Either.LeftProjection(this)
  @inline @stainless def foreach[R](f: A => R): Unit = left.foreach(f)
  @inline @standard def foreach[R](f: B => R): Unit = toOption.foreach(f)
  @inline @stainless def toList: List[B] = toOption.toList
  @inline @stainless def get: B = { require(isRight); toOption.get }
  @inline @stainless def getOrElse(or: => A): A = fold[A](a => a, _ => or)
  @inline @standard def getOrElse(or: => B): B = fold[B](_ => or, b => b)
}
case class Left[A, B](value: A) extends Either[A, B] {
  @inline def content: A = value
}
case class Right[A, B](value: B) extends Either[A, B] {
  @inline def content: B = value
}
object Either {
  @inline def cond[A, B](test: Boolean, right: => B, left: => A): Either[A, B] = if (test) Right(right) else Left(left)
  case class LeftProjection[A, B](e: Either[A, B]) {
    @inline def toOption: Option[A] = e.swap.toOption
    @inline def toList: List[A] = toOption.toList
    @inline def getOrElse(or: => A): A = e.getOrElse(or)
    @inline def forall(p: A => Boolean): Boolean = toOption.forall(p)
    @inline def exists(p: A => Boolean): Boolean = toOption.exists(p)
    @inline def foreach[R](f: A => R): Unit = toOption.foreach(f)
    @inline def map[R](f: A => R): Either[R, B] = e.swap.map(f).swap
    @inline def flatMap[R](f: A => Either[R, B]): Either[R, B] = e.fold[Either[R, B]](f, Right(_))
  }
}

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

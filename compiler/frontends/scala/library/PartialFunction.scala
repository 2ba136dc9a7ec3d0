package stainless.lang

case class ~>[A, B](pre: A => Boolean, f: A => B) {
  @inline def apply(a: A): B = { require(pre(a)); f(a) }
}
case class ~>>[A, B](f: A ~> B, post: B => Boolean) {
  require(forall((x: A) => f.pre(x) ==> post(f(x))))
  @inline def pre: A => Boolean = f.pre
  @inline def apply(a: A): B = { require(f.pre(a)); f(a) }
}
object PartialFunction {
  @intrinsic def apply: Unit
}

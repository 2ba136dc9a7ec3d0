package stainless.lang

case class ~>[A, B](pre: A => Boolean, f: A => B) {
  @inline def apply(a: A): B = { require(pre(a)); f(a) }
}
object PartialFunction {
  @intrinsic def apply: Unit
}

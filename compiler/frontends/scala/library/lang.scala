package stainless.lang

@intrinsic def decreases: Unit
@intrinsic def forall: Unit
@intrinsic def choose: Unit
@intrinsic def error: Unit
@intrinsic def old: Unit
@intrinsic def unfold: Unit
@intrinsic def `inline`: Unit
object StaticChecks {
  @intrinsic def require: Unit
  @intrinsic def assert: Unit
}

@inline def ghost[T](code: T): Unit = ()
@inline def because(proof: Boolean): Boolean = proof
@inline def partialEval[T](x: T): T = x
@inline def specialize[T](x: T): T = x
@inline def snapshot[T](x: T): T = x
@inline @fresh def freshCopy[T](x: T): T = x

object StrOps {
  @inline def concat(a: String, b: String): String = a + b
  @inline def bigLength(s: String): BigInt = s.bigLength()
  @inline def bigSubstring(s: String, start: BigInt, end: BigInt): String = {
    require(s.$spans(s.$index(start), s.$index(end)))
    s.bigSubstring(start, end)
  }
}
@inline def tupleToString[A, B](t: (A, B), mid: String, f: A => String, g: B => String): String =
  f(t._1) + mid + g(t._2)

// What every file sees. docs/scala-library.md says how the library is written.
package scala

case class Tuple2[A, B](_1: A, _2: B) {
  @inline def swap: (B, A) = (_2, _1)
}
case class Tuple3[A, B, C](_1: A, _2: B, _3: C)
case class Tuple4[A, B, C, D](_1: A, _2: B, _3: C, _4: D)
case class Tuple5[A, B, C, D, E](_1: A, _2: B, _3: C, _4: D, _5: E)
case class Tuple6[A, B, C, D, E, F](_1: A, _2: B, _3: C, _4: D, _5: E, _6: F)
case class Tuple7[A, B, C, D, E, F, G](_1: A, _2: B, _3: C, _4: D, _5: E, _6: F, _7: G)
case class Tuple8[A, B, C, D, E, F, G, H](_1: A, _2: B, _3: C, _4: D, _5: E, _6: F, _7: G, _8: H)

object Byte {
  @inline def MaxValue: Byte = 127
  @inline def MinValue: Byte = -128
}
object Short {
  @inline def MaxValue: Short = 32767
  @inline def MinValue: Short = -32768
}
object Char {
  @inline def MaxValue: Char = 65535
  @inline def MinValue: Char = 0
}
object Int {
  @inline def MaxValue: Int = 2147483647
  @inline def MinValue: Int = -2147483648
}
object Long {
  @inline def MaxValue: Long = 9223372036854775807L
  @inline def MinValue: Long = -9223372036854775808L
}
object Integer {
  @inline def MAX_VALUE: Int = Int.MaxValue
  @inline def MIN_VALUE: Int = Int.MinValue
}
object BigInt {
  @intrinsic def apply: Unit
}

@intrinsic def ??? : Unit
@intrinsic def print: Unit
@intrinsic def println: Unit
@inline def identity[T](x: T): T = x
@inline def locally[T](x: T): T = x
@inline def summon[T](using x: T): T = x
@inline def implicitly[T](implicit x: T): T = x

package stainless.math

@inline def max(a: Int, b: Int): Int = if (a >= b) a else b
@inline def max(a: Long, b: Long): Long = if (a >= b) a else b
@inline def max(a: BigInt, b: BigInt): BigInt = if (a >= b) a else b
// As in Stainless, this is `a` whenever `a >= b`, even if `c` is larger.
@inline def max(a: BigInt, b: BigInt, c: BigInt): BigInt = if (a >= b) a else max(b, c)
@inline def max(a: Nat, b: Nat): Nat = if (a >= b) a else b
@inline def min(a: Nat, b: Nat): Nat = if (a <= b) a else b
@inline def min(a: Int, b: Int): Int = if (a <= b) a else b
@inline def min(a: Long, b: Long): Long = if (a <= b) a else b
@inline def min(a: BigInt, b: BigInt): BigInt = if (a <= b) a else b
@inline def abs(a: Int): Int = { require(a != Int.MinValue); if (a < 0) -a else a }
@inline def abs(a: Long): Long = { require(a != Long.MinValue); if (a < 0) -a else a }
@inline def abs(a: BigInt): BigInt = if (a < 0) -a else a
@inline def signum(a: Int): Int = if (a < 0) -1 else if (a > 0) 1 else 0
@inline def signum(a: Long): Long = if (a < 0) -1L else if (a > 0) 1L else 0L
@inline def floorDiv(a: Int, b: Int): Int = {
  require(b != 0 && (a != Int.MinValue || b != -1))
  if (a % b != 0 && (a < 0) != (b < 0)) a / b - 1 else a / b
}
@inline def floorMod(a: Int, b: Int): Int = {
  require(b != 0)
  if (a % b != 0 && (a % b < 0) != (b < 0)) a % b + b else a % b
}
@inline def floorDiv(a: Long, b: Long): Long = {
  require(b != 0 && (a != Long.MinValue || b != -1))
  if (a % b != 0 && (a < 0) != (b < 0)) a / b - 1 else a / b
}
@inline def floorMod(a: Long, b: Long): Long = {
  require(b != 0)
  if (a % b != 0 && (a % b < 0) != (b < 0)) a % b + b else a % b
}
@intrinsic def wrapping: Unit

case class Nat(toBigInt: BigInt) {
  require(toBigInt >= 0)
  @inline def +(that: Nat): Nat = Nat(toBigInt + that.toBigInt)
  @inline def *(that: Nat): Nat = Nat(toBigInt * that.toBigInt)
  @inline def -(that: Nat): Nat = { require(this >= that); Nat(toBigInt - that.toBigInt) }
  @inline def /(that: Nat): Nat = { require(that.isNonZero && this >= that); Nat(toBigInt / that.toBigInt) }
  @inline def %(that: Nat): Nat = { require(that.isNonZero); Nat(toBigInt % that.toBigInt) }
  @inline def mod(that: Nat): Nat = { require(that.isNonZero && (this % that).isNonZero); this % that }
  @inline def <(that: Nat): Boolean = toBigInt < that.toBigInt
  @inline def <=(that: Nat): Boolean = toBigInt <= that.toBigInt
  @inline def >(that: Nat): Boolean = toBigInt > that.toBigInt
  @inline def >=(that: Nat): Boolean = toBigInt >= that.toBigInt
  @inline def isZero: Boolean = toBigInt == 0
  @inline def isNonZero: Boolean = toBigInt != 0
}
object Nat {
  @inline def `0`: Nat = Nat(0)
  @inline def `1`: Nat = Nat(1)
  @inline def `2`: Nat = Nat(2)
  @inline def `3`: Nat = Nat(3)
  @inline def `4`: Nat = Nat(4)
  @inline def `5`: Nat = Nat(5)
  @inline def `6`: Nat = Nat(6)
  @inline def `7`: Nat = Nat(7)
  @inline def `8`: Nat = Nat(8)
  @inline def `9`: Nat = Nat(9)
  @inline def `10`: Nat = Nat(10)
}

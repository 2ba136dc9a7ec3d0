package scala.math

@inline def max(a: Int, b: Int): Int = if (a >= b) a else b
@inline def max(a: Long, b: Long): Long = if (a >= b) a else b
@inline def max(a: BigInt, b: BigInt): BigInt = if (a >= b) a else b
@inline def min(a: Int, b: Int): Int = if (a <= b) a else b
@inline def min(a: Long, b: Long): Long = if (a <= b) a else b
@inline def min(a: BigInt, b: BigInt): BigInt = if (a <= b) a else b
@inline def abs(a: Int): Int = if (a < 0) -a else a
@inline def abs(a: Long): Long = if (a < 0) -a else a
@inline def abs(a: BigInt): BigInt = if (a < 0) -a else a
@inline def signum(a: Int): Int = if (a < 0) -1 else if (a > 0) 1 else 0
@inline def signum(a: Long): Long = if (a < 0) -1L else if (a > 0) 1L else 0L
@inline def floorDiv(a: Int, b: Int): Int = {
  require(b != 0)
  if (a % b != 0 && (a < 0) != (b < 0)) a / b - 1 else a / b
}
@inline def floorDiv(a: Long, b: Long): Long = {
  require(b != 0)
  if (a % b != 0 && (a < 0) != (b < 0)) a / b - 1 else a / b
}
@inline def floorMod(a: Long, b: Long): Long = {
  require(b != 0)
  if (a % b != 0 && (a % b < 0) != (b < 0)) a % b + b else a % b
}
@inline def floorMod(a: Int, b: Int): Int = {
  require(b != 0)
  if (a % b != 0 && (a % b < 0) != (b < 0)) a % b + b else a % b
}
type BigInt = scala.BigInt
object BigInt {
  @intrinsic def apply: Unit
}

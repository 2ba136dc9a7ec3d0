// The members of numbers that few programs use.
package stainless.extensions

extension (a: Int) {
  @inline def until(b: Int): $Range = new $Range(a, b)
  @inline def to(b: Int): $Range = new $Range(a, BigInt(b) + 1)
  @inline def signum: Int = scala.math.signum(a)
  @inline def compare(b: Int): Int = if (a < b) -1 else if (a > b) 1 else 0
}
extension (a: Long) {
  @inline def signum: Int = BigInt(a).signum
  @inline def compare(b: Long): Int = BigInt(a).compare(BigInt(b))
}
extension (a: BigInt) {
  @inline def compare(b: BigInt): Int = (a - b).signum
  @inline def /%(b: BigInt): (BigInt, BigInt) = { require(b != 0); (a / b, a % b) }
  @inline def isValidInt: Boolean = Int.MinValue <= a && a <= Int.MaxValue
  @inline def isValidLong: Boolean = Long.MinValue <= a && a <= Long.MaxValue
  @inline def pow(n: Int): BigInt = { require(n >= 0); a.$power(n) }
  def $power(n: BigInt): BigInt = if (n <= 0) 1 else a * a.$power(n - 1)
  def gcd(b: BigInt): BigInt = { if (b == 0) a.abs else b.gcd(a % b) }.ensuring(_ >= 0)
}

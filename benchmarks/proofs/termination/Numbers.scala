import stainless.lang._

object Numbers {
  def gcd(a: BigInt, b: BigInt): BigInt = {
    require(a >= 0 && b >= 0)
    if (b == 0) a else gcd(b, a % b)
  }

  def subtractive(a: BigInt, b: BigInt): BigInt = {
    require(a > 0 && b > 0)
    if (a == b) a else if (a < b) subtractive(a, b - a) else subtractive(a - b, b)
  }

  def sumUpTo(i: BigInt, n: BigInt): BigInt = {
    require(i <= n)
    if (i == n) i else i + sumUpTo(i + 1, n)
  }

  def ackermann(m: BigInt, n: BigInt): BigInt = {
    require(m >= 0 && n >= 0)
    if (m == 0) n + 1 else if (n == 0) ackermann(m - 1, 1) else ackermann(m - 1, ackermann(m, n - 1))
  }.ensuring(_ >= 0)

  def ninetyOne(n: BigInt): BigInt = {
    if (n > 100) n - 10 else ninetyOne(ninetyOne(n + 11))
  }.ensuring(_ >= n - 10)

  def towardsZero(n: BigInt): BigInt = if (n > 0) towardsZero(n - 1) else if (n < 0) towardsZero(n + 1) else n

  def bisect(low: BigInt, high: BigInt, square: BigInt): BigInt =
    if (high - low <= 1) low
    else {
      val middle = (low + high) / 2
      if (middle * middle <= square) bisect(middle, high, square) else bisect(low, middle, square)
    }

  def ping(n: BigInt): BigInt = if (n <= 0) n else pong(n + 1)
  def pong(n: BigInt): BigInt = ping(n - 2)
}

import stainless.lang._

object Powers {
  def power(b: BigInt, n: BigInt): BigInt = {
    require(n >= 0)
    if (n == 0) BigInt(1) else b * power(b, n - 1)
  }

  def squared(b: BigInt, n: BigInt): Unit = {
    require(n >= 0)
    if (n > 0) squared(b, n - 1)
  }.ensuring(_ => power(b * b, n) == power(b, 2 * n))

  def fast(b: BigInt, n: BigInt): BigInt = {
    require(n >= 0)
    decreases(n)
    if (n == 0) BigInt(1)
    else if (n % 2 == 1) b * fast(b, n - 1)
    else {
      squared(b, n / 2)
      fast(b * b, n / 2)
    }
  }.ensuring(_ == power(b, n))
}

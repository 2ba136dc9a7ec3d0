package stainless.proof

// Quantifiers over the numbers from 0 up to, but without, `n`.
object BoundedQuantifiers {
  def intForall(n: BigInt, p: BigInt => Boolean): Boolean =
    { require(n >= 0); n <= 0 || (p(n - 1) && intForall(n - 1, p)) }
  def intExists(n: BigInt, p: BigInt => Boolean): Boolean =
    { require(n >= 0); n > 0 && (p(n - 1) || intExists(n - 1, p)) }
  def intForall2(n: BigInt, m: BigInt, p: (BigInt, BigInt) => Boolean): Boolean = {
    require(n >= 0 && m >= 0)
    n <= 0 || m <= 0 || (p(n - 1, m - 1) && intForall2(n - 1, m, p) && intForall2(n, m - 1, p))
  }

  def elimForall(n: BigInt, p: BigInt => Boolean, i: BigInt): Unit =
    { require(0 <= i && i < n && intForall(n, p)) }.ensuring(_ => p(i))
  @lemma def elimForall2(n: BigInt, m: BigInt, p: (BigInt, BigInt) => Boolean, i: BigInt, j: BigInt): Boolean =
    { require(0 <= i && i < n && 0 <= j && j < m && intForall2(n, m, p)); true }.ensuring(_ => p(i, j))
  def elimExists(n: BigInt, p: BigInt => Boolean): BigInt = {
    require(n >= 0 && intExists(n, p))
    if (n <= 1 || p(n - 1)) n - 1 else elimExists(n - 1, p)
  }.ensuring(res => 0 <= res && res < n && p(res))
  @lemma def witnessImpliesExists(n: BigInt, p: BigInt => Boolean, i: BigInt): Boolean =
    { require(0 <= i && i < n && p(i)); true }.ensuring(_ => intExists(n, p))
  @lemma def notExistsImpliesForall(n: BigInt, p: BigInt => Boolean): Boolean =
    { require(n >= 0 && !intExists(n, p)); true }.ensuring(_ => intForall(n, i => !p(i)))
  @lemma def notForallImpliesExists(n: BigInt, p: BigInt => Boolean): Boolean =
    { require(n >= 0 && !intForall(n, p)); true }.ensuring(_ => intExists(n, i => !p(i)))

  @inline def increment(i: BigInt, n: BigInt): BigInt = { require(0 <= i && i < n); if (i + 1 == n) 0 else i + 1 }
  @inline def decrement(i: BigInt, n: BigInt): BigInt = { require(0 <= i && i < n); (if (i == 0) n else i) - 1 }
}

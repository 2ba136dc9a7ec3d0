// Technique: refutation by testing, for a small input with a long run.
// Check: refuted-by-refute

object Testing {
  def hops(n: BigInt): BigInt =
    if (n <= 1) BigInt(0) else if (n % 2 == 0) 1 + hops(n / 2) else 1 + hops(3 * n + 1)

  def soonHome(n: BigInt): Boolean = { n > 30 || hops(n) < 100 }.holds
}

import stainless.lang._

object WrongMeasure {
  def stall(n: BigInt): BigInt = {
    require(n >= 0)
    decreases(n)
    if (n == 0) n else if (n == 1234) stall(n) else stall(n - 1)
  }
}

import stainless.lang._

object Stated {
  def grid(row: BigInt, column: BigInt, width: BigInt): BigInt = {
    require(row >= 0 && column >= 0 && width >= 0)
    decreases(row, column)
    if (column > 0) 1 + grid(row, column - 1, width)
    else if (row > 0) grid(row - 1, width * width, width)
    else BigInt(0)
  }

  def root(n: BigInt, guess: BigInt): BigInt = {
    require(guess >= 0 && guess * guess <= n)
    decreases(n - guess * guess)
    if ((guess + 1) * (guess + 1) <= n) root(n, guess + 1) else guess
  }
}

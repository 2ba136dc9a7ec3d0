import stainless.annotation._
import stainless.collection._
import stainless.lang._

object Quantifiers {
  def regroup[A](a: A, b: A, c: A, d: A, op: (A, A) => A): Boolean = {
    require(forall((x: A, y: A, z: A) => op(op(x, y), z) == op(x, op(y, z))))
    op(op(op(a, b), c), d) == op(a, op(b, op(c, d)))
  }.holds

  def bounded(xs: List[BigInt], limit: BigInt): BigInt = {
    require(xs.nonEmpty && forall((x: BigInt) => xs.contains(x) ==> x < limit))
    xs.reverse.last
  }.ensuring(_ < limit)

  def between(low: BigInt, high: BigInt): BigInt = {
    require(low + 4 < high)
    choose((x: BigInt) => low + 3 < x && x < high)
  }

  def pair: List[BigInt] = choose((xs: List[BigInt]) => xs.size == 2)

  def shifted(xs: List[BigInt], n: BigInt): Boolean = {
    val up = (x: BigInt) => x + n
    val raised = (y: BigInt) => y + n
    xs.map(up) == xs.map(raised)
  }.holds

  def below(xs: List[BigInt], limit: BigInt): Boolean = xs.forall(_ < limit)

  def atMost(xs: List[BigInt], n: BigInt): Boolean = {
    require(xs.forall(_ < n + 1))
    below(xs, n + 1)
  }.holds

  @opaque def next(n: BigInt): BigInt = n + 1

  def revealed(n: BigInt): Unit = {
    val m = next(n)
    unfold(m)
    assert(m > n)
  }
}

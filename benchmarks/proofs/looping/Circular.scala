import stainless.lang._

object Circular {
  def first(x: BigInt): Unit = { second(x) }.ensuring(_ => x > 0)
  def second(x: BigInt): Unit = { first(x) }.ensuring(_ => x > 0)

  def client(x: BigInt): Unit = {
    first(x)
    assert(x > 0)
  }
}

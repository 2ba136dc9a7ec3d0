import stainless.lang._

object Contract {
  def same(x: BigInt): BigInt = { x }.ensuring(_ == same(x))
}

import stainless.lang._

// The recursive calls are in lambdas, and descend from where those are made.
object Lazy {
  sealed abstract class Flow
  case class Dry() extends Flow
  case class Drop(value: BigInt, rest: () => Flow) extends Flow

  def first(flow: Flow, n: BigInt): Flow = flow match {
    case Drop(value, rest) if n > 0 => Drop(value, () => first(rest(), n - 1))
    case _ => Dry()
  }

  def total(flow: Flow, n: BigInt): BigInt = flow match {
    case Drop(value, rest) if n > 0 => value + total(rest(), n - 1)
    case _ => BigInt(0)
  }
}

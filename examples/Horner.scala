import stainless.collection._
import stainless.lang._

object Horner {
  def value(cs: List[BigInt], x: BigInt, power: BigInt): BigInt = cs match {
    case Nil() => BigInt(0)
    case Cons(c, rest) => c * power + value(rest, x, power * x)
  }

  def horner(cs: List[BigInt], x: BigInt): BigInt = cs match {
    case Nil() => BigInt(0)
    case Cons(c, rest) => c + x * horner(rest, x)
  }

  def scaled(cs: List[BigInt], x: BigInt, power: BigInt): Unit = {
    cs match {
      case Nil() => ()
      case Cons(_, rest) => scaled(rest, x, power * x)
    }
  }.ensuring(_ => value(cs, x, power) == power * horner(cs, x))

  def agree(cs: List[BigInt], x: BigInt): Unit = {
    scaled(cs, x, 1)
  }.ensuring(_ => value(cs, x, 1) == horner(cs, x))
}

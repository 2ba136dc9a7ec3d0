import stainless.collection._
import stainless.lang._
import stainless.proof._

object Because {
  def product(l: List[BigInt]): BigInt = l match {
    case Nil() => BigInt(1)
    case Cons(x, rest) => x * product(rest)
  }

  def splits(a: List[BigInt], b: List[BigInt]): Boolean = {
    (product(a ++ b) == product(a) * product(b)) because {
      a match {
        case Nil() => trivial
        case Cons(_, rest) => splits(rest, b)
      }
    }
  }.holds

  def commutes(a: List[BigInt], b: List[BigInt]): Boolean = {
    (product(a ++ b) == product(b ++ a)) because (splits(a, b) && splits(b, a))
  }.holds
}

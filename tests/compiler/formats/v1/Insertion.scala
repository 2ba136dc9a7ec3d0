// Insertion sort. Only `sort` has a contract: chcc finds what it needs to know of `insert`.
import stainless.collection._

object Insertion {
  def ordered(xs: List[BigInt]): Boolean = xs match {
    case x :: y :: rest => x <= y && ordered(y :: rest)
    case _              => true
  }

  def insert(x: BigInt, xs: List[BigInt]): List[BigInt] = xs match {
    case y :: rest if y < x => y :: insert(x, rest)
    case _                  => x :: xs
  }

  def sort(xs: List[BigInt]): List[BigInt] = {
    xs match {
      case Nil()     => Nil[BigInt]()
      case x :: rest => insert(x, sort(rest))
    }
  }.ensuring(res => ordered(res) && res.size == xs.size)
}

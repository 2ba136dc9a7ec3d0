import stainless.collection._

object Sorts {
  def below(l: List[BigInt], p: BigInt, keep: Boolean): List[BigInt] = l match {
    case Nil() => l
    case Cons(x, rest) => if ((x < p) == keep) x :: below(rest, p, keep) else below(rest, p, keep)
  }

  def quick(l: List[BigInt]): List[BigInt] = l match {
    case Nil() => l
    case Cons(p, rest) => quick(below(rest, p, true)) ++ (p :: quick(below(rest, p, false)))
  }

  def deal(l: List[BigInt]): (List[BigInt], List[BigInt]) = l match {
    case Nil() => (l, l)
    case Cons(x, rest) =>
      val (odd, even) = deal(rest)
      (x :: even, odd)
  }

  def merge(a: List[BigInt], b: List[BigInt]): List[BigInt] = (a, b) match {
    case (Cons(x, xs), Cons(y, _)) => if (x <= y) x :: merge(xs, b) else merge(b, a)
    case _ => a ++ b
  }

  def sweep(l: List[BigInt]): List[BigInt] = l match {
    case Cons(x, Cons(y, rest)) => if (x > y) y :: x :: rest else x :: sweep(y :: rest)
    case _ => l
  }

  def gnome(l: List[BigInt]): List[BigInt] = {
    val next = sweep(l)
    if (next == l) l else gnome(next)
  }

  def mergeSort(l: List[BigInt]): List[BigInt] = l match {
    case Cons(_, Cons(_, _)) =>
      val (a, b) = deal(l)
      merge(mergeSort(a), mergeSort(b))
    case _ => l
  }
}

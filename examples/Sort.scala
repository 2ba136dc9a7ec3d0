// Merge sort. Every function states what the next one needs to know of it.
import stainless.collection._
import stainless.lang._

object Sort {
  def ordered(xs: List[BigInt]): Boolean = xs match {
    case Nil()   => true
    case x :: ys => ys.forall(x <= _) && ordered(ys)
  }

  def merge(xs: List[BigInt], ys: List[BigInt]): List[BigInt] = {
    require(ordered(xs) && ordered(ys))
    (xs, ys) match {
      case (x :: rest, y :: _) if x <= y => x :: merge(rest, ys)
      case (_, y :: rest)                => y :: merge(xs, rest)
      case _                             => xs
    }
  }.ensuring { res =>
    ordered(res) &&
    forall((a: BigInt) => res.forall(a <= _) == (xs.forall(a <= _) && ys.forall(a <= _))) &&
    forall((a: BigInt) => res.count(_ == a) == xs.count(_ == a) + ys.count(_ == a))
  }

  def halve(xs: List[BigInt]): (List[BigInt], List[BigInt]) = {
    xs match {
      case Nil() => (Nil(), Nil())
      case x :: rest =>
        val (left, right) = halve(rest)
        (x :: right, left)
    }
  }.ensuring { res =>
    forall((a: BigInt) => res._1.count(_ == a) + res._2.count(_ == a) == xs.count(_ == a))
  }

  def sort(xs: List[BigInt]): List[BigInt] = {
    if (xs.isEmpty || xs.tail.isEmpty) xs
    else {
      val (left, right) = halve(xs)
      merge(sort(left), sort(right))
    }
  }.ensuring { res =>
    ordered(res) && forall((a: BigInt) => res.count(_ == a) == xs.count(_ == a))
  }
}

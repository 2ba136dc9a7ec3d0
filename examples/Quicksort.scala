// Quicksort. Its contracts are the seven properties G1 to G7 of quicksort.pl.
import stainless.collection._
import stainless.lang._

object Quicksort {
  def below(keys: List[BigInt], bound: BigInt): Boolean = keys.forall(_ < bound)

  def atLeast(keys: List[BigInt], bound: BigInt): Boolean = keys.forall(_ >= bound)

  def copies(keys: List[BigInt], key: BigInt): BigInt = keys.count(_ == key)

  def ascending(keys: List[BigInt]): Boolean = keys match {
    case j :: k :: rest => j <= k && ascending(k :: rest)
    case _              => true
  }

  def split(pivot: BigInt, keys: List[BigInt]): (List[BigInt], List[BigInt]) = {
    keys match {
      case Nil() => (Nil(), Nil())
      case k :: rest =>
        val (small, large) = split(pivot, rest)
        if (k < pivot) (k :: small, large) else (small, k :: large)
    }
  }.ensuring { sides =>
    below(sides._1, pivot) && // G1
    atLeast(sides._2, pivot) // G2
  }

  def join(front: List[BigInt], pivot: BigInt, back: List[BigInt]): List[BigInt] = {
    require(ascending(front) && below(front, pivot) && ascending(back) && atLeast(back, pivot))
    front match {
      case Nil()     => pivot :: back
      case k :: rest => k :: join(rest, pivot, back)
    }
  }.ensuring(whole => ascending(whole)) // G7

  def sort(keys: List[BigInt]): List[BigInt] = {
    keys match {
      case Nil() => Nil[BigInt]()
      case pivot :: rest =>
        val (small, large) = split(pivot, rest)
        join(sort(small), pivot, sort(large))
    }
  }.ensuring { out =>
    forall((bound: BigInt) => below(keys, bound) ==> below(out, bound)) && // G3
    forall((bound: BigInt) => atLeast(keys, bound) ==> atLeast(out, bound)) && // G4
    ascending(out) && // G5
    forall((key: BigInt) => copies(out, key) == copies(keys, key)) // G6
  }
}

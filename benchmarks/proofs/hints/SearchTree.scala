import stainless.lang._

object SearchTree {
  sealed abstract class Tree
  case class Tip() extends Tree
  case class Bin(low: Tree, key: BigInt, high: Tree) extends Tree

  def keys(t: Tree): Set[BigInt] = t match {
    case Tip() => Set[BigInt]()
    case Bin(low, key, high) => keys(low) ++ Set(key) ++ keys(high)
  }

  def ordered(t: Tree): Boolean = t match {
    case Tip() => true
    case Bin(low, key, high) =>
      forall((k: BigInt) => keys(low).contains(k) ==> k < key) &&
      forall((k: BigInt) => keys(high).contains(k) ==> key < k) &&
      ordered(low) && ordered(high)
  }

  def rotate(t: Tree): Tree = {
    require(ordered(t))
    t match {
      case Bin(Bin(a, x, b), y, c) => Bin(a, x, Bin(b, y, c))
      case _ => t
    }
  }.ensuring(res => ordered(res) && keys(res) == keys(t))

  def add(t: Tree, k: BigInt): Tree = {
    require(ordered(t))
    t match {
      case Tip() => Bin(t, k, t)
      case Bin(low, key, high) =>
        if (k < key) rotate(Bin(add(low, k), key, high))
        else if (key < k) Bin(low, key, add(high, k))
        else t
    }
  }.ensuring(res => ordered(res) && keys(res) == keys(t) + k)
}

// Technique: modular contracts, where a callee's is a lemma for its caller.
// Check: induction

object Contracts {
  def glue(xs: List[BigInt], ys: List[BigInt]): List[BigInt] = {
    xs match {
      case Nil()     => ys
      case x :: rest => x :: glue(rest, ys)
    }
  }.ensuring(res => res.size == xs.size + ys.size)

  def flip(xs: List[BigInt]): List[BigInt] = {
    xs match {
      case Nil()     => Nil[BigInt]()
      case x :: rest => glue(flip(rest), List(x))
    }
  }.ensuring(res => res.size == xs.size)
}

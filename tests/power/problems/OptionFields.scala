// Technique: discovered catamorphisms: the constructors and fields of a type that is not recursive.
// Check: abstraction

object OptionFields {
  def firstAbove(xs: List[BigInt], bound: BigInt): Option[BigInt] = {
    xs match {
      case Nil()     => None[BigInt]()
      case x :: rest => if (x > bound) Some(x) else firstAbove(rest, bound)
    }
  }.ensuring(found => found.getOrElse(bound + 1) > bound)
}

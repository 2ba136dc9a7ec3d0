// Technique: a plain induction is also tried without the lemmas at hand, whose cases may swamp it.
// Check: induction
object Unaided {
  sealed trait Term
  case class Index(k: BigInt) extends Term
  case class Binder(body: Term) extends Term
  case class Pair(left: Term, right: Term) extends Term

  def size(t: Term): BigInt = t match {
    case Index(_)   => 1
    case Binder(b)  => size(b) + 1
    case Pair(l, r) => size(l) + size(r) + 1
  }

  def lift(t: Term, by: BigInt, from: BigInt): Term = (t match {
    case Index(k)   => if (k < from) t else Index(k + by)
    case Binder(b)  => Binder(lift(b, by, from + 1))
    case Pair(l, r) => Pair(lift(l, by, from), lift(r, by, from))
  }).ensuring(size(_) == size(t))

  def byNothing(t: Term, from: BigInt) = (lift(t, 0, from) == t).holds

  def twice(t: Term, a: BigInt, b: BigInt, from: BigInt) = {
    require(a >= 0 && b >= 0)
    lift(lift(t, a, from), b, from) == lift(t, a + b, from)
  }.holds
}

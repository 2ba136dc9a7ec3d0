// Run-length encoding, with a bug for chcc to find: a run of three loses an element.
import stainless.collection._
import stainless.lang._

object RunLengthBug {
  case class Run(value: BigInt, length: BigInt) {
    require(length > 0)
  }

  def total(runs: List[Run]): BigInt = runs.foldRight(BigInt(0))(_.length + _)

  def encode(xs: List[BigInt]): List[Run] = {
    xs match {
      case Nil() => Nil[Run]()
      case x :: rest =>
        encode(rest) match {
          case run :: others if run.value == x => Run(x, 2) :: others
          case runs                            => Run(x, 1) :: runs
        }
    }
  }.ensuring(res => total(res) == xs.size)
}

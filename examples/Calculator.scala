// Constant folding keeps an expression's value, and never makes it larger.
import stainless.lang.*

enum Expr:
  case Number(n: BigInt)
  case Variable
  case Negate(operand: Expr)
  case Add(left: Expr, right: Expr)

  def value(x: BigInt): BigInt = this match
    case Number(n)        => n
    case Variable         => x
    case Negate(operand)  => -operand.value(x)
    case Add(left, right) => left.value(x) + right.value(x)

  def size: BigInt = this match
    case Negate(operand)  => 1 + operand.size
    case Add(left, right) => 1 + left.size + right.size
    case _                => 1

object Calculator:
  import Expr.*

  def fold(e: Expr): Expr = {
    e match
      case Negate(operand) =>
        fold(operand) match
          case Number(n) => Number(-n)
          case other     => Negate(other)
      case Add(left, right) =>
        (fold(left), fold(right)) match
          case (Number(m), Number(n)) => Number(m + n)
          case (a, b)                 => Add(a, b)
      case _ => e
  }.ensuring(res => res.size <= e.size && forall((x: BigInt) => res.value(x) == e.value(x)))

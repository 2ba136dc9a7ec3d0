object Stack {
  def size(l: List[BigInt]): BigInt = {
    l match {
      case Nil()       => BigInt(0)
      case Cons(_, xs) => 1 + size(xs)
    }
  } ensuring { res => res >= 0 }

  def push(x: BigInt, l: List[BigInt]): List[BigInt] = {
    Cons(x, l)
  } ensuring { res => size(res) == size(l) + 1 }

  def pop(l: List[BigInt]): List[BigInt] = {
    l match {
      case Nil()       => l
      case Cons(_, xs) => xs
    }
  } ensuring { res => size(res) < size(l) }
}

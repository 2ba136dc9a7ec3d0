def share(parts: List[BigInt], n: BigInt) = parts match {
  case Cons(_, rest) => rest.head / n
}

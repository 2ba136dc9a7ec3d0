package stainless.collection

object ListOps {
  @inline def sum(l: List[BigInt]): BigInt = l.sum
  @inline def flatten[T](lists: List[List[T]]): List[T] = lists.flatten
  @inline def sorted(l: List[BigInt]): List[BigInt] = l.sorted
  def sortedIns(l: List[BigInt], x: BigInt): List[BigInt] =
    if (l.isEmpty || x <= l.head) Cons(x, l) else Cons(l.head, sortedIns(l.tail, x))
  def noDuplicate[T](l: List[T]): Boolean = l match {
    case Nil() => true
    case Cons(h, t) => !t.contains(h) && noDuplicate(t)
  }
  def isSorted(l: List[BigInt]): Boolean = l match {
    case Cons(x, t @ Cons(y, _)) => x <= y && isSorted(t)
    case _ => true
  }
}

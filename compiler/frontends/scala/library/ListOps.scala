package stainless.collection

object ListOps {
  @inline def sum(l: List[BigInt]): BigInt = l.sum
  @inline def flatten[T](lists: List[List[T]]): List[T] = lists.flatten
  @inline def sorted(l: List[BigInt]): List[BigInt] = l.sorted
  def $insert(l: List[BigInt], x: BigInt): List[BigInt] = {
    if (l.isEmpty || x <= l.head) Cons(x, l) else Cons(l.head, $insert(l.tail, x))
  }.ensuring(res => res.size == l.size + 1 && res.content == l.content + x && (isSorted(l) ==> isSorted(res)))
  def noDuplicate[T](l: List[T]): Boolean = l match {
    case Nil() => true
    case Cons(h, t) => !t.contains(h) && noDuplicate(t)
  }
  def isSorted(l: List[BigInt]): Boolean = l match {
    case Cons(x, t @ Cons(y, _)) => x <= y && isSorted(t)
    case _ => true
  }
}

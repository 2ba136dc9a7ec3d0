// The members of Stainless's `List` that few programs use.
package stainless.extensions

extension [T](l: List[T]) {
  @inline def isize: Int = if (l.size < Int.MaxValue) l.size.toInt else Int.MaxValue
  @inline def iapply(i: Int): T = { require(0 <= i && i < l.isize); l(i) }
  @inline def iupdated(i: Int, x: T): List[T] = { require(0 <= i && i < l.isize); l.updated(i, x) }
  @inline def itake(n: Int): List[T] = { require(0 <= n); l.take(n) }
  @inline def idrop(n: Int): List[T] = { require(0 <= n); l.drop(n) }
  @inline def islice(from: Int, to: Int): List[T] = {
    require(0 <= from && from <= to && to <= l.isize)
    l.slice(from, to)
  }
  @inline def evenSplit: (List[T], List[T]) = l.splitAtIndex(l.size / 2)
  def chunks(n: BigInt): List[List[T]] = {
    require(n > 0)
    if (l.isEmpty) Nil() else Cons(l.take(n), l.tail.drop(n - 1).chunks(n))
  }
  def rotate(n: BigInt): List[T] = {
    if (l.isEmpty) l else l.drop(n.mod(l.size)) ++ l.take(n.mod(l.size))
  }.ensuring(_.size == l.size)
  def replace(from: T, to: T): List[T] = {
    if (l.isEmpty) l else Cons(if (l.head == from) to else l.head, l.tail.replace(from, to))
  }.ensuring { res =>
    res.size == l.size && res.content == (if (l.contains(from)) l.content - from + to else l.content)
  }
  def padTo(n: BigInt, x: T): List[T] = {
    if (n <= 0) l else if (l.isEmpty) Cons(x, l.padTo(n - 1, x)) else Cons(l.head, l.tail.padTo(n - 1, x))
  }.ensuring { res =>
    res.size == n.max(l.size) && (if (n <= l.size) res == l else res.content == l.content + x)
  }

  // A negative position counts from the end.
  @inline def $position(i: BigInt): BigInt = if (i < 0) l.size + i else i
  @inline def insertAt(i: BigInt, items: List[T]): List[T] = {
    require(-l.size <= i && i <= l.size)
    l.$inserted(l.$position(i), items)
  }
  @inline def insertAt(i: BigInt, x: T): List[T] = {
    require(-l.size <= i && i <= l.size)
    l.$inserted(l.$position(i), List(x))
  }
  @inline def replaceAt(i: BigInt, items: List[T]): List[T] = {
    require(-l.size <= i && i <= l.size)
    l.$overwritten(l.$position(i), items)
  }
  def $inserted(i: BigInt, items: List[T]): List[T] = {
    if (i <= 0 || l.isEmpty) items ++ l else Cons(l.head, l.tail.$inserted(i - 1, items))
  }.ensuring(res => res.size == l.size + items.size && res.content == l.content ++ items.content)
  def $overwritten(i: BigInt, items: List[T]): List[T] = {
    if (i <= 0 || l.isEmpty) items ++ l.drop(items.size) else Cons(l.head, l.tail.$overwritten(i - 1, items))
  }.ensuring(_.content.subsetOf(l.content ++ items.content))

  def groupBy[K](f: T => K): Map[K, List[T]] =
    if (l.isEmpty) Map.empty[K, List[T]]
    else {
      val (key, groups) = (f(l.head), l.tail.groupBy(f))
      groups.updated(key, l.head :: groups.get(key).getOrElse(Nil[T]()))
    }
}
extension (l: List[BigInt])
  @inline def isSorted: Boolean = ListOps.isSorted(l)

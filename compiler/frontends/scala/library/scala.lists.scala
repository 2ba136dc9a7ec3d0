// The members of Scala's `List` that Stainless's lacks.
package stainless.extensions

extension [T](l: List[T]) {
  def foreach[R](f: T => R): Unit = if (l.nonEmpty) { f(l.head); l.tail.foreach(f) }
  @inline def appendedAll(that: List[T]): List[T] = l ++ that
  @inline def prependedAll(that: List[T]): List[T] = that ++ l
  @inline def isDefinedAt(i: Int): Boolean = 0 <= i && i < l.size
  @inline def lift(i: Int): Option[T] = if (l.isDefinedAt(i)) Some(l(i)) else None()
  @inline def indices: $Range = new $Range(0, l.size)
  @inline def endsWith(suffix: List[T]): Boolean = l.takeRight(suffix.size) == suffix
  @inline def sameElements(that: List[T]): Boolean = l == that
  @inline def containsSlice(part: List[T]): Boolean = l.$search(part) >= 0
  @inline def lastIndexOf(x: T): Int = l.lastIndexWhere(_ == x)
  @inline def lastIndexWhere(p: T => Boolean): Int = {
    val fromEnd = l.reverse.indexWhere(p)
    if (fromEnd < 0) -1 else (l.size - 1 - fromEnd).toInt
  }
  @inline def findLast(p: T => Boolean): Option[T] = l.reverse.find(p)
  @inline def reduceRight(f: (T, T) => T): T = { require(l.nonEmpty); l.init.foldRight(l.last)(f) }
  @inline def reduceOption(f: (T, T) => T): Option[T] = if (l.isEmpty) None() else Some(l.reduce(f))
  def diff(that: List[T]): List[T] = if (that.isEmpty) l else l.$withoutFirst(that.head).diff(that.tail)
  def intersect(that: List[T]): List[T] =
    if (l.isEmpty) l
    else if (that.contains(l.head)) Cons(l.head, l.tail.intersect(that.$withoutFirst(l.head)))
    else l.tail.intersect(that)
  @inline @fresh def toArray: Array[T] = Array.$of(l)

  def $withoutFirst(x: T): List[T] =
    if (l.isEmpty) l else if (l.head == x) l.tail else Cons(l.head, l.tail.$withoutFirst(x))
  def $search(part: List[T]): BigInt =
    if (l.startsWith(part)) 0
    else if (l.isEmpty) -1
    else { val later = l.tail.$search(part); if (later < 0) later else later + 1 }
}

extension [T](options: List[Option[T]])
  @inline def flatten: List[T] = options.flatMap(_.toList)
extension (l: List[String]) {
  @inline def mkString: String = l.mkString("")
  def mkString(separator: String): String =
    if (l.isEmpty) "" else if (l.tail.isEmpty) l.head else l.head + separator + l.tail.mkString(separator)
}
extension (l: List[Char])
  @inline def mkString: String = String(l)
extension (l: List[Int]) {
  @inline def mkString(separator: String): String = l.map(_.toString).mkString(separator)
  @inline @natural def sorted: List[Int] = l.map(BigInt(_)).sorted.map(_.toInt)
  @natural def product: Int = if (l.isEmpty) 1 else l.head * l.tail.product
}
extension (l: List[BigInt]) {
  @inline def mkString(separator: String): String = l.map(_.toString).mkString(separator)
  @natural def product: BigInt = if (l.isEmpty) 1 else l.head * l.tail.product
}
extension (l: List[Long]) {
  @natural def sum: Long = if (l.isEmpty) 0L else l.head + l.tail.sum
  @natural def product: Long = if (l.isEmpty) 1L else l.head * l.tail.product
  @natural def max: Long = { require(l.nonEmpty); if (l.tail.isEmpty) l.head else l.head.max(l.tail.max) }
  @natural def min: Long = { require(l.nonEmpty); if (l.tail.isEmpty) l.head else l.head.min(l.tail.min) }
}

// Members of basic types, and of collections of one type of element.
package stainless.extensions

extension (a: Byte) {
  @inline def max(b: Byte): Byte = if (a >= b) a else b
  @inline def min(b: Byte): Byte = if (a <= b) a else b
  @inline def abs: Byte = scala.math.abs(a.toInt).toByte
}
extension (a: Short) {
  @inline def max(b: Short): Short = if (a >= b) a else b
  @inline def min(b: Short): Short = if (a <= b) a else b
  @inline def abs: Short = scala.math.abs(a.toInt).toShort
}
extension (a: Char) {
  @inline def max(b: Char): Char = if (a >= b) a else b
  @inline def min(b: Char): Char = if (a <= b) a else b
  @inline def abs: Char = a
}
extension (a: Int) {
  @inline def max(b: Int): Int = scala.math.max(a, b)
  @inline def min(b: Int): Int = scala.math.min(a, b)
  @inline def max(b: BigInt): BigInt = scala.math.max(BigInt(a), b)
  @inline def min(b: BigInt): BigInt = scala.math.min(BigInt(a), b)
  @inline def abs: Int = scala.math.abs(a)
}
extension (a: Long) {
  @inline def max(b: Long): Long = scala.math.max(a, b)
  @inline def min(b: Long): Long = scala.math.min(a, b)
  @inline def abs: Long = scala.math.abs(a)
}
extension (a: BigInt) {
  @inline def max(b: BigInt): BigInt = scala.math.max(a, b)
  @inline def min(b: BigInt): BigInt = scala.math.min(a, b)
  @inline def abs: BigInt = scala.math.abs(a)
  @inline def signum: Int = if (a < 0) -1 else if (a > 0) 1 else 0
  @inline @standard def mod(m: BigInt): BigInt = { require(m > 0); if (a % m < 0) a % m + m else a % m }
  @inline @stainless def mod(m: BigInt): BigInt = {
    require(m != 0)
    if (a % m < 0) a % m + m.abs else a % m
  }
  def $digits: String =
    if (a < 0) "-" + (-a).$digits
    else if (a < 10) ('0' + a.toInt).toChar.$text
    else (a / 10).$digits + (a % 10).$digits
}

extension (c: Char)
  @inline def $text: String = String(List(c))
extension (b: Boolean) {
  @inline def $text: String = if (b) "true" else "false"
  @inline def neverHolds: Boolean = { require(!b); true }
}
extension [T](x: T)
  @inline @fresh def $alone: Array[T] = Array.$filled(1, x)
extension [A, B](f: A => B) {
  @inline def andThen[C](g: B => C): A => C = x => g(f(x))
  @inline def compose[C](g: C => A): C => B = x => f(g(x))
}

extension [T](lists: List[List[T]])
  def flatten: List[T] = if (lists.isEmpty) Nil() else lists.head ++ lists.tail.flatten
extension [T](option: Option[Option[T]])
  @inline def flatten: Option[T] = option.flatMap(x => x)
extension [T](either: Either[T, T])
  @inline def merge: T = either.fold[T](x => x, x => x)
extension [A, B](pairs: List[(A, B)])
  @inline def unzip: (List[A], List[B]) = (pairs.map(_._1), pairs.map(_._2))
extension (l: List[BigInt]) {
  @natural def sorted: List[BigInt] = {
    if (l.isEmpty) l else ListOps.$insert(l.tail.sorted, l.head)
  }.ensuring(res => ListOps.isSorted(res) && res.size == l.size && res.content == l.content)
  @natural def sum: BigInt = { if (l.isEmpty) 0 else l.head + l.tail.sum }.ensuring(_ == l.foldLeft(BigInt(0))(_ + _))
  @natural def max: BigInt = { require(l.nonEmpty); if (l.tail.isEmpty) l.head else l.head.max(l.tail.max) }
  @natural def min: BigInt = { require(l.nonEmpty); if (l.tail.isEmpty) l.head else l.head.min(l.tail.min) }
}
extension (l: List[Int]) {
  @natural def sum: Int = if (l.isEmpty) 0 else l.head + l.tail.sum
  @natural def max: Int = { require(l.nonEmpty); if (l.tail.isEmpty) l.head else l.head.max(l.tail.max) }
  @natural def min: Int = { require(l.nonEmpty); if (l.tail.isEmpty) l.head else l.head.min(l.tail.min) }
}
extension (a: Array[Int])
  @inline @natural def sum: Int = a.toList.sum
extension (a: Array[BigInt])
  @inline @natural def sum: BigInt = a.toList.sum
extension (l: List[Nat])
  @natural def sum: Nat = if (l.isEmpty) 0 else l.head + l.tail.sum

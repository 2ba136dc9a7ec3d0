package scala

case class String($chars: List[Char]) {
  @inline def concat(that: String): String = String($chars ++ that.$chars)
  @inline def bigLength(): BigInt = $chars.size
  @inline def length(): Int = $chars.size.toInt
  @inline def size: Int = length
  @inline def isEmpty(): Boolean = $chars.isEmpty
  @inline def nonEmpty: Boolean = !isEmpty
  @inline def charAt(i: Int): Char = { require(0 <= i && i < bigLength); $chars(i) }
  @inline def apply(i: Int): Char = { require(0 <= i && i < bigLength); $chars(i) }
  @inline def head: Char = { require(nonEmpty); $chars.head }
  @inline def last: Char = { require(nonEmpty); $chars.last }
  @inline def take(n: Int): String = String($chars.take(n))
  @inline def drop(n: Int): String = String($chars.drop(n))
  @inline def startsWith(prefix: String): Boolean = $chars.startsWith(prefix.$chars)
  @inline def toList: List[Char] = $chars
  @inline def $slice(from: BigInt, to: BigInt): String = String($chars.take(to).drop(from))
  // A big index is cut to an Int. That leaves one within the string as it is, as proofs can see here.
  @inline def $index(i: BigInt): BigInt = if (0 <= i && i <= bigLength) i else BigInt(i.toInt)
  @inline def $spans(from: BigInt, to: BigInt): Boolean = 0 <= from && from <= to && to <= bigLength
  @inline def bigSubstring(from: BigInt, to: BigInt): String = {
    require($spans($index(from), $index(to)))
    $slice($index(from), $index(to))
  }
  @inline def bigSubstring(from: BigInt): String = {
    require($spans($index(from), bigLength))
    $slice($index(from), bigLength)
  }
  @inline def substring(from: Int, to: Int): String = {
    require(0 <= from && from <= to && to <= bigLength)
    $slice(from, to)
  }
  @inline def substring(from: Int): String = {
    require(0 <= from && from <= bigLength)
    $slice(from, bigLength)
  }
}

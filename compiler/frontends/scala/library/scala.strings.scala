// Members of `String` and `Char`. What depends on Unicode's tables is specified only for ASCII.
package stainless.extensions

extension (c: Char) {
  @inline def isDigit: Boolean = if (c < 128) '0' <= c && c <= '9' else c.$hasProperty(0)
  @inline def isLower: Boolean = if (c < 128) 'a' <= c && c <= 'z' else c.$hasProperty(1)
  @inline def isUpper: Boolean = if (c < 128) 'A' <= c && c <= 'Z' else c.$hasProperty(2)
  @inline def isLetter: Boolean = if (c < 128) c.isLower || c.isUpper else c.$hasProperty(3)
  @inline def isLetterOrDigit: Boolean = c.isLetter || c.isDigit
  @inline def isWhitespace: Boolean = if (c < 128) (9 <= c && c <= 13) || (28 <= c && c <= 32) else c.$hasProperty(4)
  @inline def toUpper: Char = if (c >= 128) c.$inCase(true) else if (c.isLower) (c - 32).toChar else c
  @inline def toLower: Char = if (c >= 128) c.$inCase(false) else if (c.isUpper) (c + 32).toChar else c
  @inline def asDigit: Int =
    if (c >= 128) c.$asDigit else if (c.isDigit) c - '0' else if (c.isLetter) c.toLower - 'a' + 10 else -1
  @inline def isSurrogate: Boolean = 55296 <= c && c <= 57343
  def $hasProperty(property: Int): Boolean = $unspecified
  def $inCase(upper: Boolean): Char = $unspecified
  def $asDigit: Int = $unspecified
}

extension (s: String) {
  @inline def tail: String = { require(s.nonEmpty); String(s.$chars.tail) }
  @inline def init: String = { require(s.nonEmpty); String(s.$chars.init) }
  @inline def headOption: Option[Char] = s.$chars.headOption
  @inline def lastOption: Option[Char] = s.$chars.lastOption
  @inline def takeRight(n: Int): String = String(s.$chars.takeRight(n))
  @inline def dropRight(n: Int): String = String(s.$chars.dropRight(n))
  @inline def slice(from: Int, until: Int): String = s.$slice(from, until)
  @inline def splitAt(n: Int): (String, String) = (s.take(n), s.drop(n))
  @inline def :+(c: Char): String = String(s.$chars :+ c)
  @inline def indices: $Range = s.$chars.indices
  @inline def contains(c: Char): Boolean = s.$chars.contains(c)
  @inline def contains(part: String): Boolean = s.$chars.containsSlice(part.$chars)
  @inline def indexOf(c: Char): Int = s.$chars.indexOf(c).toInt
  @inline def indexOf(part: String): Int = s.$chars.$search(part.$chars).toInt
  @inline def lastIndexOf(c: Char): Int = s.$chars.lastIndexOf(c)
  @inline def endsWith(suffix: String): Boolean = s.$chars.endsWith(suffix.$chars)
  @inline def stripPrefix(prefix: String): String = if (s.startsWith(prefix)) s.drop(prefix.length) else s
  @inline def stripSuffix(suffix: String): String = if (s.endsWith(suffix)) s.dropRight(suffix.length) else s
  @inline def replace(from: Char, to: Char): String = String(s.$chars.replace(from, to))
  @inline def trim(): String = String(s.$chars.dropWhile(_ <= ' ').reverse.dropWhile(_ <= ' ').reverse)
  @inline def forall(p: Char => Boolean): Boolean = s.$chars.forall(p)
  @inline def exists(p: Char => Boolean): Boolean = s.$chars.exists(p)
  @inline def count(p: Char => Boolean): Int = s.$chars.count(p).toInt
  @inline def filter(p: Char => Boolean): String = String(s.$chars.filter(p))
  @inline def takeWhile(p: Char => Boolean): String = String(s.$chars.takeWhile(p))
  @inline def dropWhile(p: Char => Boolean): String = String(s.$chars.dropWhile(p))
  @inline def foldLeft[R](z: R)(f: (R, Char) => R): R = s.$chars.foldLeft(z)(f)
  @inline def reverse: String = String(s.$chars.$reversedOnto(Nil()))
  def *(n: Int): String = if (n <= 0) "" else s + s * (n - 1)

  @inline def compareTo(that: String): Int = s.$chars.$difference(that.$chars).toInt
  @inline def compare(that: String): Int = s.compareTo(that)
  @inline def <(that: String): Boolean = s.$chars.$difference(that.$chars) < 0
  @inline def <=(that: String): Boolean = !(that < s)
  @inline def >(that: String): Boolean = that < s
  @inline def >=(that: String): Boolean = !(s < that)
}

extension (chars: List[Char]) {
  def $difference(that: List[Char]): BigInt =
    if (chars.isEmpty || that.isEmpty) chars.size - that.size
    else if (chars.head == that.head) chars.tail.$difference(that.tail)
    else BigInt(chars.head.toInt) - BigInt(that.head.toInt)
  // The halves of a surrogate pair keep their order.
  def $reversedOnto(done: List[Char]): List[Char] = chars match {
    case Nil() => done
    case Cons(high, Cons(low, rest)) if 55296 <= high && high < 56320 && 56320 <= low && low <= 57343 =>
      rest.$reversedOnto(high :: low :: done)
    case Cons(c, rest) => rest.$reversedOnto(c :: done)
  }
}

package stainless.lang

// A list of its changes, the latest first.
@table sealed abstract class Bag[T] {
  @lookup def get(x: T): BigInt = {
    this match {
      case $NoCount() => BigInt(0)
      case $Count(y, n, others) => if (y == x) max(n, 0) else others.get(x)
    }
  }.ensuring(_ >= 0)
  @inline def apply(x: T): BigInt = get(x)

  @inline def $set(x: T, n: BigInt): Bag[T] =
    $table($Count(x, n, this): Bag[T], (y: T) => if (x == y) n else get(y))
  @inline def $with(entry: (T, BigInt)): Bag[T] = { require(entry._2 > 0); $set(entry._1, entry._2) }
  @inline def +(x: T): Bag[T] =
    $table($Count(x, get(x) + 1, this): Bag[T], (y: T) => if (x == y) get(y) + 1 else get(y))
  @inline def $combine(that: Bag[T], f: (BigInt, BigInt) => BigInt): Bag[T] =
    $table(Bag.$of($keys ++ that.$keys, x => f(get(x), that.get(x))), (x: T) => f(get(x), that.get(x)))
  @inline def ++(that: Bag[T]): Bag[T] = $combine(that, _ + _)
  @inline def --(that: Bag[T]): Bag[T] = $combine(that, (m, n) => max(m - n, 0))
  @inline def &(that: Bag[T]): Bag[T] = $combine(that, (m, n) => min(m, n))

  @inline def isEmpty: Boolean = $everyKey($keys.forall(get(_) == 0), (x: T) => get(x) == 0)
  @inline def $equals(that: Bag[T]): Boolean =
    $everyKey(($keys ++ that.$keys).forall(x => get(x) == that.get(x)), (x: T) => get(x) == that.get(x))

  def $keys: List[T] = this match {
    case $NoCount() => Nil()
    case $Count(x, _, others) => Cons(x, others.$keys)
  }
}
case class $NoCount[T]() extends Bag[T]
case class $Count[T](element: T, count: BigInt, others: Bag[T]) extends Bag[T]
object Bag {
  @intrinsic def apply: Unit
  @inline def empty[T]: Bag[T] = $table($NoCount[T](): Bag[T], (x: T) => BigInt(0))
  def $of[T](keys: List[T], count: T => BigInt): Bag[T] = keys match {
    case Nil() => $NoCount()
    case Cons(x, rest) => $Count(x, count(x), $of(rest, count))
  }
}

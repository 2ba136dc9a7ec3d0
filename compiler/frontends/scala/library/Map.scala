package stainless.lang

// A list of its changes, the latest first. A removal stores `None`.
@table sealed abstract class Map[K, V] {
  @lookup def get(key: K): Option[V] = this match {
    case $NoEntry() => None()
    case $Entry(k, v, others) => if (k == key) v else others.get(key)
  }
  @inline def contains(key: K): Boolean = get(key).isDefined
  @inline def isDefinedAt(key: K): Boolean = contains(key)
  @inline def apply(key: K): V = { require(contains(key)); get(key).get }
  @inline @stainless def getOrElse(key: K, default: V): V = get(key).getOrElse(default)
  @inline @standard def getOrElse(key: K, default: => V): V = get(key).getOrElse(default)

  @inline def $set(key: K, value: Option[V]): Map[K, V] =
    $table($Entry(key, value, this): Map[K, V], (k: K) => if (key == k) value else get(k))
  @inline def updated(key: K, value: V): Map[K, V] = $set(key, Some(value))
  @inline def removed(key: K): Map[K, V] = $set(key, None())
  @inline def $with(entry: (K, V)): Map[K, V] = updated(entry._1, entry._2)
  @inline def +(entry: (K, V)): Map[K, V] = $with(entry)
  @inline @stainless def +(key: K, value: V): Map[K, V] = updated(key, value)
  @inline def -(key: K): Map[K, V] = removed(key)
  @inline def ++(that: Map[K, V]): Map[K, V] =
    $table($under(that, that.$keys), (k: K) => that.get(k).orElse(get(k)))
  @inline def --(keys: Set[K]): Map[K, V] =
    $table($without(keys), (k: K) => if (keys.contains(k)) None[V]() else get(k))

  @inline def keySet: Set[K] = $table($keys.filter(contains).$elements, (k: K) => contains(k))
  @inline @stainless def toList: List[(K, V)] = this.$listed
  @inline @stainless def keys: List[K] = this.$listedKeys
  @inline @stainless def values: List[V] = this.$listedValues
  @inline def isEmpty: Boolean = $everyKey(!$keys.exists(contains), (k: K) => !contains(k))
  @inline def nonEmpty: Boolean = !isEmpty
  @inline @count def size: BigInt = keySet.size
  @inline def $equals(that: Map[K, V]): Boolean =
    $everyKey(($keys ++ that.$keys).forall(k => get(k) == that.get(k)), (k: K) => get(k) == that.get(k))

  def $keys: List[K] = this match {
    case $NoEntry() => Nil()
    case $Entry(k, _, others) => Cons(k, others.$keys)
  }
  def $under(that: Map[K, V], keys: List[K]): Map[K, V] = keys match {
    case Nil() => this
    case Cons(k, rest) => $Entry(k, that.get(k).orElse(get(k)), $under(that, rest))
  }
  def $without(keys: Set[K]): Map[K, V] = this match {
    case $NoEntry() => this
    case $Entry(k, v, others) =>
      $Entry(k, if (keys.contains(k)) None[V]() else v, others.$without(keys))
  }
}
case class $NoEntry[K, V]() extends Map[K, V]
case class $Entry[K, V](key: K, value: Option[V], others: Map[K, V]) extends Map[K, V]
object Map {
  @inline def fromList[K, V](pairs: List[(K, V)]): Map[K, V] = pairs.foldLeft(empty[K, V])((m, x) => m.$with(x))
  @intrinsic def apply: Unit
  @inline def empty[K, V]: Map[K, V] = $table($NoEntry[K, V](): Map[K, V], (k: K) => None[V]())
}

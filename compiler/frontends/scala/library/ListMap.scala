package stainless.collection

case class ListMap[K, B](toList: List[(K, B)]) {
  require(TupleListOpsGenK.noDuplicatedKeys(toList))
  @inline def isEmpty: Boolean = toList.isEmpty
  @inline def eq(other: ListMap[K, B]): Boolean = toList.content == other.toList.content
  @inline def head: (K, B) = { require(!isEmpty); toList.head }
  @inline def tail: ListMap[K, B] = { require(!isEmpty); ListMap(toList.tail) }
  @inline def size: Int = { require(toList.size < Int.MaxValue); toList.size.toInt }
  @inline def get(key: K): Option[B] = TupleListOpsGenK.$value(toList, key)
  @inline def apply(key: K): B = { require(contains(key)); get(key).get }
  @inline def forall(p: ((K, B)) => Boolean): Boolean = toList.forall(p)
  @inline def keysOf(value: B): List[K] = toList.filter(_._2 == value).map(_._1)
  def contains(key: K): Boolean = {
    TupleListOpsGenK.containsKey(toList, key)
  }.ensuring(res => res == get(key).isDefined && res == keys().contains(key))
  def keys(): List[K] = {
    toList.map(_._1)
  }.ensuring(res => ListOps.noDuplicate(res) && res.forall(TupleListOpsGenK.containsKey(toList, _)))

  // A new key goes to the front, and an old one keeps its place.
  def +(entry: (K, B)): ListMap[K, B] = {
    ListMap(if (contains(entry._1)) toList.map(x => if (x._1 == entry._1) entry else x) else entry :: toList)
  }.ensuring { res =>
    TupleListOpsGenK.noDuplicatedKeys(res.toList) && res.contains(entry._1) && res.toList.contains(entry) &&
    res.get(entry._1) == Some(entry._2) && res.keys().content == keys().content + entry._1
  }
  def -(key: K): ListMap[K, B] = {
    ListMap(toList.filter(_._1 != key))
  }.ensuring { res =>
    TupleListOpsGenK.noDuplicatedKeys(res.toList) && !res.contains(key) && res.keys().content == keys().content - key
  }
  def ++(entries: List[(K, B)]): ListMap[K, B] = {
    if (entries.isEmpty) this else (this + entries.head) ++ entries.tail
  }.ensuring(res => TupleListOpsGenK.noDuplicatedKeys(res.toList))
  def --(removed: List[K]): ListMap[K, B] = {
    if (removed.isEmpty) this else (this - removed.head) -- removed.tail
  }.ensuring(res => TupleListOpsGenK.noDuplicatedKeys(res.toList))
}
object ListMap {
  @inline def empty[K, B]: ListMap[K, B] = ListMap(Nil[(K, B)]())
  @inline def fromList[K, B](l: List[(K, B)]): ListMap[K, B] = empty[K, B] ++ l
}

object TupleListOpsGenK {
  @inline def invariantList[K, B](l: List[(K, B)]): Boolean = noDuplicatedKeys(l)
  def noDuplicatedKeys[K, B](l: List[(K, B)]): Boolean =
    l.isEmpty || (!containsKey(l.tail, l.head._1) && noDuplicatedKeys(l.tail))
  def containsKey[K, B](l: List[(K, B)], key: K): Boolean =
    l.nonEmpty && (l.head._1 == key || containsKey(l.tail, key))
  @inline def getKeysList[K, B](l: List[(K, B)]): List[K] = { require(invariantList(l)); ListMap(l).keys() }
  @inline def getValueByKey[K, B](l: List[(K, B)], key: K): Option[B] = { require(invariantList(l)); $value(l, key) }
  def $value[K, B](l: List[(K, B)], key: K): Option[B] =
    if (l.isEmpty) None() else if (l.head._1 == key) Some(l.head._2) else $value(l.tail, key)
}

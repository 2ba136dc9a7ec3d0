package stainless.collection

object ListMapLemmas {
  // Adding and removing.
  def removeNotPresentStillSame[K, B](lm: ListMap[K, B], a: K): Unit =
    { require(!lm.contains(a)) }.ensuring(_ => lm - a == lm)
  def addSameAsAddTwiceSameKeyDiffValues[K, B](lm: ListMap[K, B], a: K, b1: B, b2: B): Unit =
    ().ensuring(_ => lm + (a -> b1) + (a -> b2) == lm + (a -> b2))
  def addRemoveCommutativeForDiffKeys[K, B](lm: ListMap[K, B], a1: K, b1: B, a2: K): Unit =
    { require(a1 != a2) }.ensuring(_ => lm + (a1 -> b1) - a2 == lm - a2 + (a1 -> b1))
  def addThenRemoveForNewKeyIsSame[K, B](lm: ListMap[K, B], a1: K, b1: B): Unit =
    { require(!lm.contains(a1)) }.ensuring(_ => lm + (a1 -> b1) - a1 == lm)
  def removeThenAddForSameKeyIsSameAsAdd[K, B](lm: ListMap[K, B], a1: K, b1: B): Unit =
    ().ensuring(_ => (lm - a1 + (a1 -> b1)).eq(lm + (a1 -> b1)))
  def removeCommutative[K, B](lm: ListMap[K, B], a1: K, a2: K): Unit =
    ().ensuring(_ => lm - a1 - a2 == lm - a2 - a1)
  def addCommutativeForDiffKeys[K, B](lm: ListMap[K, B], a1: K, b1: B, a2: K, b2: B): Unit =
    { require(a1 != a2) }.ensuring(_ => (lm + (a1 -> b1) + (a2 -> b2)).eq(lm + (a2 -> b2) + (a1 -> b1)))
  def addApplyDifferent[K, B](lm: ListMap[K, B], a: K, b: B, a0: K): Unit =
    { require(lm.contains(a0) && a != a0) }.ensuring(_ => (lm + (a -> b)).get(a0) == lm.get(a0))
  def addStillContains[K, B](lm: ListMap[K, B], a: K, b: B, a0: K): Unit =
    { require(lm.contains(a0)) }.ensuring(_ => (lm + (a -> b)).contains(a0))
  def addStillNotContains[K, B](lm: ListMap[K, B], a: K, b: B, a0: K): Unit =
    { require(!lm.contains(a0) && a != a0) }.ensuring(_ => !(lm + (a -> b)).contains(a0))
  def addNotContainedContent[K, B](lm: ListMap[K, B], key: K, value: B): Unit = {
    require(!lm.contains(key))
  }.ensuring(_ => (lm + (key -> value)).toList.content == lm.toList.content + (key -> value))

  // Properties of all entries.
  def addValidProp[K, B](lm: ListMap[K, B], p: ((K, B)) => Boolean, a: K, b: B): Unit =
    { require(lm.forall(p) && p(a -> b)) }.ensuring(_ => (lm + (a -> b)).forall(p))
  def removeValidProp[K, B](lm: ListMap[K, B], p: ((K, B)) => Boolean, a: K): Unit =
    { require(lm.forall(p)) }.ensuring(_ => (lm - a).forall(p))
  def insertAllValidProp[K, B](lm: ListMap[K, B], kvs: List[(K, B)], p: ((K, B)) => Boolean): Unit =
    { require(lm.forall(p) && kvs.forall(p)) }.ensuring(_ => (lm ++ kvs).forall(p))
  def removeAllValidProp[K, B](lm: ListMap[K, B], l: List[K], p: ((K, B)) => Boolean): Unit =
    { require(lm.forall(p)) }.ensuring(_ => (lm -- l).forall(p))
  def applyForall[K, B](lm: ListMap[K, B], p: ((K, B)) => Boolean, k: K): Unit =
    { require(lm.forall(p) && lm.contains(k)) }.ensuring(_ => p(k -> lm(k)))
  def getForall[K, B](lm: ListMap[K, B], p: ((K, B)) => Boolean, k: K): Unit =
    { require(lm.forall(p)) }.ensuring(_ => lm.get(k).forall(v => p(k -> v)))
  @inline def lemmaForallPairsThenForLookup[K, B](map: ListMap[K, B], k: K, p: ((K, B)) => Boolean): Unit =
    { require(map.forall(p) && map.contains(k)); applyForall(map, p, k) }
  @inline def lemmaUpdatePreservesForallPairs[K, B](map: ListMap[K, B], k: K, v: B, p: ((K, B)) => Boolean): Unit =
    { require(map.forall(p) && p(k -> v)); addValidProp(map, p, k, v) }
  @inline def lemmaRemovePreservesForallPairs[K, B](map: ListMap[K, B], k: K, p: ((K, B)) => Boolean): Unit =
    { require(map.forall(p)); removeValidProp(map, p, k) }

  // A map and its list.
  def uniqueImage[K, B](lm: ListMap[K, B], a: K, b: B): Unit =
    { require(lm.toList.contains(a -> b)) }.ensuring(_ => lm.get(a) == Some(b))
  def lemmaGetValueImpliesTupleContained[K, B](lm: ListMap[K, B], a: K, b: B): Unit =
    { require(lm.get(a) == Some(b)) }.ensuring(_ => lm.toList.contains(a -> b))
  def keysOfSound[K, B](lm: ListMap[K, B], value: B): Unit =
    ().ensuring(_ => lm.keysOf(value).forall(k => lm.get(k) == Some(value)))
  def lemmaContainsAllItsOwnKeys[K, B](lm: ListMap[K, B]): Unit =
    ().ensuring(_ => lm.forall(x => lm.contains(x._1)))
  def lemmaInsertPairStillContainsAll[K, B](lm: ListMap[K, B], l: List[(K, B)], k: K, v: B): Unit =
    { require(l.forall(x => lm.contains(x._1))) }.ensuring(_ => l.forall(x => (lm + (k -> v)).contains(x._1)))
  def lemmaInsertPairStillContainsAllEq[K, B](lm: ListMap[K, B], lm2: ListMap[K, B], l: List[(K, B)], k: K, v: B): Unit = {
    require(lm + (k -> v) == lm2 && l.forall(x => lm.contains(x._1)))
  }.ensuring(_ => l.forall(x => (lm + (k -> v)).contains(x._1)) && l.forall(x => lm2.contains(x._1)))
  def addForallContainsKeyThenBeforeAdding[K, B](lm: ListMap[K, B], other: ListMap[K, B], a: K, b: B): Unit =
    { require((lm + (a -> b)).forall(x => other.contains(x._1))) }.ensuring(_ => lm.forall(x => other.contains(x._1)))

  // Maps with the same entries.
  def lemmaAddToEqMapsPreservesEq[K, B](lm1: ListMap[K, B], lm2: ListMap[K, B], key: K, value: B): Unit =
    { require(lm1.eq(lm2)) }.ensuring(_ => (lm1 + (key -> value)).eq(lm2 + (key -> value)))
  @inline def lemmaAddToEqMapsPreservesEqIfContainsKey[K, B](lm1: ListMap[K, B], lm2: ListMap[K, B], key: K, value: B): Unit =
    { require(lm1.eq(lm2) && lm1.contains(key)); lemmaAddToEqMapsPreservesEq(lm1, lm2, key, value) }
  @inline def lemmaAddToEqMapsPreservesEqIfDoesNotContainKey[K, B](lm1: ListMap[K, B], lm2: ListMap[K, B], key: K, value: B): Unit =
    { require(lm1.eq(lm2) && !lm1.contains(key)); lemmaAddToEqMapsPreservesEq(lm1, lm2, key, value) }
  def lemmaRemovePreservesEq[K, B](lm1: ListMap[K, B], lm2: ListMap[K, B], key: K): Unit =
    { require(lm1.eq(lm2)) }.ensuring(_ => (lm1 - key).eq(lm2 - key))
  def lemmaEquivalentThenSameContains[K, B](lm1: ListMap[K, B], lm2: ListMap[K, B], key: K): Unit =
    { require(lm1.eq(lm2)) }.ensuring(_ => lm1.contains(key) == lm2.contains(key))
  def lemmaEquivalentGetSameValue[K, B](lm1: ListMap[K, B], lm2: ListMap[K, B], key: K): Unit =
    { require(lm1.eq(lm2)) }.ensuring(_ => lm1.get(key) == lm2.get(key))
}

package stainless.collection

// Theorems that Stainless proofs call as hints. A `@lemma` returns `true`, and only its contract matters.
object ListSpecs {
  @inline def noDuplicate[T](l: List[T]): Boolean = ListOps.noDuplicate(l)
  def subseq[T](l1: List[T], l2: List[T]): Boolean =
    l1.isEmpty || (l2.nonEmpty && ((l1.head == l2.head && subseq(l1.tail, l2.tail)) || subseq(l1, l2.tail)))
  def consecutiveSubseq[T](l1: List[T], lTot: List[T]): Boolean =
    consecutiveSubseqAtHead(l1, lTot) || (lTot.nonEmpty && consecutiveSubseq(l1, lTot.tail))
  @inline def consecutiveSubseqAtHead[T](l1: List[T], lTot: List[T]): Boolean = lTot.startsWith(l1)
  def isPrefix[T](prefix: List[T], l: List[T]): Boolean = {
    prefix.isEmpty || (l.nonEmpty && prefix.head == l.head && isPrefix(prefix.tail, l.tail))
  }.ensuring(_ ==> (prefix.size <= l.size))
  def isSuffix[T](suffix: List[T], l: List[T]): Boolean = {
    l.drop(l.size - suffix.size) == suffix
  }.ensuring(_ ==> (suffix.size <= l.size))
  def getSuffix[T](l: List[T], p: List[T]): List[T] = {
    require(p.size <= l.size && isPrefix(p, l))
    if (p.isEmpty) l else getSuffix(l.tail, p.tail)
  }.ensuring(p ++ _ == l)
  def existsGetWitness[T](l: List[T], p: T => Boolean): T = {
    require(l.exists(p))
    if (p(l.head)) l.head else existsGetWitness(l.tail, p)
  }.ensuring(res => p(res) && l.contains(res))

  // Appending and reversing.
  @lemma def appendAssoc[T](l1: List[T], l2: List[T], l3: List[T]): Boolean =
    true.ensuring(_ => (l1 ++ l2) ++ l3 == l1 ++ (l2 ++ l3))
  @lemma def rightUnitAppend[T](l1: List[T]): Boolean = true.ensuring(_ => l1 ++ Nil[T]() == l1)
  @lemma def leftUnitAppend[T](l1: List[T]): Boolean = true.ensuring(_ => Nil[T]() ++ l1 == l1)
  @lemma def snocIsAppend[T](l: List[T], t: T): Boolean = true.ensuring(_ => l :+ t == l ++ List(t))
  @lemma def snocAfterAppend[T](l1: List[T], l2: List[T], t: T): Boolean =
    true.ensuring(_ => (l1 ++ l2) :+ t == l1 ++ (l2 :+ t))
  @lemma def snocReverse[T](l: List[T], t: T): Boolean = true.ensuring(_ => (l :+ t).reverse == t :: l.reverse)
  @lemma def snocLast[T](l: List[T], x: T): Boolean = true.ensuring(_ => (l :+ x).last == x)
  @lemma def headReverseLast[T](l: List[T]): Boolean =
    { require(l.nonEmpty); true }.ensuring(_ => l.reverse.last == l.head)
  @lemma def reverseReverse[T](l: List[T]): Boolean = true.ensuring(_ => l.reverse.reverse == l)
  @lemma def reverseAppend[T](l1: List[T], l2: List[T]): Boolean =
    true.ensuring(_ => (l1 ++ l2).reverse == l2.reverse ++ l1.reverse)
  @lemma def appendContent[T](l1: List[T], l2: List[T]): Boolean =
    true.ensuring(_ => (l1 ++ l2).content == l1.content ++ l2.content)
  @lemma def flattenPreservesContent[T](ls: List[List[T]]): Boolean =
    true.ensuring(_ => ls.flatten.content == ls.foldRight(Set[T]())((l, rest) => l.content ++ rest))
  def appendContains[T](l1: List[T], l2: List[T], b: T): Unit =
    ().ensuring(_ => (l1 ++ l2).contains(b) == (l1.contains(b) || l2.contains(b)))
  def mapAppend[A, B](l1: List[A], l2: List[A], f: A => B): Unit =
    ().ensuring(_ => (l1 ++ l2).map(f) == l1.map(f) ++ l2.map(f))
  def filterAppend[T](l1: List[T], l2: List[T], p: T => Boolean): Unit =
    ().ensuring(_ => (l1 ++ l2).filter(p) == l1.filter(p) ++ l2.filter(p))

  // Positions.
  @lemma def consIndex[T](h: T, t: List[T], i: BigInt): Boolean =
    { require(0 <= i && i <= t.size); true }.ensuring(_ => (h :: t)(i) == (if (i == 0) h else t(i - 1)))
  @lemma def snocIndex[T](l: List[T], t: T, i: BigInt): Boolean =
    { require(0 <= i && i <= l.size); true }.ensuring(_ => (l :+ t)(i) == (if (i < l.size) l(i) else t))
  @inline def isnocIndex[T](l: List[T], t: T, i: Int): Boolean =
    { require(l.size < Int.MaxValue && 0 <= i && i <= l.size); snocIndex(l, t, i) }
  @lemma def reverseIndex[T](l: List[T], i: BigInt): Boolean =
    { require(0 <= i && i < l.size); true }.ensuring(_ => l.reverse(i) == l(l.size - 1 - i))
  @lemma def appendIndex[T](l1: List[T], l2: List[T], i: BigInt): Boolean = {
    require(0 <= i && i < l1.size + l2.size)
    true
  }.ensuring(_ => (l1 ++ l2)(i) == (if (i < l1.size) l1(i) else l2(i - l1.size)))
  @lemma def appendUpdate[T](l1: List[T], l2: List[T], i: BigInt, y: T): Boolean = {
    require(0 <= i && i < l1.size + l2.size)
    true
  }.ensuring { _ =>
    (l1 ++ l2).updated(i, y) == (if (i < l1.size) l1.updated(i, y) ++ l2 else l1 ++ l2.updated(i - l1.size, y))
  }
  @lemma def appendInsert[T](l1: List[T], l2: List[T], i: BigInt, y: T): Boolean = {
    require(0 <= i && i <= l1.size + l2.size)
    true
  }.ensuring { _ =>
    (l1 ++ l2).insertAt(i, y) == (if (i < l1.size) l1.insertAt(i, y) ++ l2 else l1 ++ l2.insertAt(i - l1.size, y))
  }
  @lemma def appendTakeDrop[T](l1: List[T], l2: List[T], n: BigInt): Boolean = true.ensuring { _ =>
    val rest = n - l1.size
    (l1 ++ l2).take(n) == (if (rest < 0) l1.take(n) else if (rest == 0) l1 else l1 ++ l2.take(rest)) &&
    (l1 ++ l2).drop(n) == (if (rest < 0) l1.drop(n) ++ l2 else if (rest == 0) l2 else l2.drop(rest))
  }

  // Folds.
  @lemma def snocFoldRight[A, B](xs: List[A], y: A, z: B, f: (A, B) => B): Boolean =
    true.ensuring(_ => (xs :+ y).foldRight(z)(f) == xs.foldRight(f(y, z))(f))
  @lemma def folds[A, B](xs: List[A], z: B, f: (B, A) => B): Boolean =
    true.ensuring(_ => xs.foldLeft(z)(f) == xs.reverse.foldRight(z)((x, rest) => f(rest, x)))
  @lemma def scanVsFoldLeft[A, B](l: List[A], z: B, f: (B, A) => B): Boolean =
    true.ensuring(_ => l.scanLeft(z)(f).last == l.foldLeft(z)(f))
  @lemma def scanVsFoldRight[A, B](l: List[A], z: B, f: (A, B) => B): Boolean =
    true.ensuring(_ => l.scanRight(z)(f).head == l.foldRight(z)(f))

  // `forall` and `exists`.
  @lemma def applyForAll[T](l: List[T], i: BigInt, p: T => Boolean): Boolean =
    { require(0 <= i && i < l.size && l.forall(p)); true }.ensuring(_ => p(l(i)))
  def forallContained[T](l: List[T], p: T => Boolean, x: T): Unit =
    { require(l.forall(p) && l.contains(x)) }.ensuring(_ => p(x))
  def containsThenExists[T](l: List[T], e: T, p: T => Boolean): Unit =
    { require(l.contains(e) && p(e)) }.ensuring(_ => l.exists(p))
  def notForallThenExistsNot[T](l: List[T], p: T => Boolean): Unit =
    { require(!l.forall(p)) }.ensuring(_ => l.exists(x => !p(x)))
  def forallThenNotExistsNot[T](l: List[T], p: T => Boolean): Unit =
    { require(l.forall(p)) }.ensuring(_ => !l.exists(x => !p(x)))
  def appendForall[T](l1: List[T], l2: List[T], p: T => Boolean): Unit =
    ().ensuring(_ => (l1 ++ l2).forall(p) == (l1.forall(p) && l2.forall(p)))
  def appendExists[T](l1: List[T], l2: List[T], p: T => Boolean): Unit =
    ().ensuring(_ => (l1 ++ l2).exists(p) == (l1.exists(p) || l2.exists(p)))
  def listAppendValidProp[T](l: List[T], as: List[T], p: T => Boolean): Unit =
    { require(l.forall(p) && as.forall(p)) }.ensuring(_ => (as ++ l).forall(p))
  def listFilterValidProp[T](l: List[T], p: T => Boolean, f: T => Boolean): Unit =
    { require(l.forall(p)) }.ensuring(_ => l.filter(f).forall(p))
  def mapPred[A, B](l: List[A], f: A => B, p: B => Boolean): Unit =
    { require(l.forall(x => p(f(x)))) }.ensuring(_ => l.map(f).forall(p))
  def filterMapNotIn[A, B](l: List[(A, B)], a: A): Unit =
    ().ensuring(_ => !l.filter(_._1 != a).map(_._1).contains(a))

  // One list's elements in another.
  def subsetRefl[T](l: List[T]): Unit = ().ensuring(_ => l.forall(l.contains))
  def subsetContains[T](l1: List[T], l2: List[T]): Unit =
    { require(l1.$within(l2)) }.ensuring(_ => l1.forall(l2.contains))
  def forallContainsSubset[T](l1: List[T], l2: List[T]): Unit =
    { require(l1.forall(l2.contains)) }.ensuring(_ => l1.$within(l2))
  def subsetContained[T](l1: List[T], l2: List[T], x: T): Unit =
    { require(l1.forall(l2.contains) && l1.contains(x)) }.ensuring(_ => l2.contains(x))
  def containedTail[T](l1: List[T], l2: List[T]): Unit =
    { require(l2.nonEmpty && l1.forall(l2.tail.contains)) }.ensuring(_ => l1.forall(l2.contains))
  def forallContainsDropHead[T](l: List[T], refL: List[T], refHd: T): Unit = {
    require(refL.nonEmpty && l.forall(refL.contains) && refL.head == refHd && !l.contains(refHd))
  }.ensuring(_ => l.forall(x => refL.tail.contains(x)))
  def contentSubsetPreservesForall[T](l1: List[T], l2: List[T], p: T => Boolean): Unit =
    { require(l1.forall(p) && l2.$within(l1)) }.ensuring(_ => l2.forall(p))

  // Subsequences.
  def subseqRefl[T](l: List[T]): Unit = ().ensuring(_ => subseq(l, l))
  def subseqOfCons[T](l: List[T], elmt: T): Unit = ().ensuring(_ => subseq(l, elmt :: l))
  def subseqTail[T](l1: List[T], l2: List[T]): Unit =
    { require(l1.nonEmpty && subseq(l1, l2)) }.ensuring(_ => subseq(l1.tail, l2))
  def subseqTransitive[T](l1: List[T], l2: List[T], l3: List[T]): Unit =
    { require(subseq(l1, l2) && subseq(l2, l3)) }.ensuring(_ => subseq(l1, l3))
  def subseqContains[T](l1: List[T], l2: List[T], t: T): Unit =
    { require(subseq(l1, l2) && l1.contains(t)) }.ensuring(_ => l2.contains(t))
  def subseqNotContains[T](l1: List[T], l2: List[T], t: T): Unit =
    { require(subseq(l1, l2) && !l2.contains(t)) }.ensuring(_ => !l1.contains(t))
  def mapSubseq[A, B](l1: List[A], l2: List[A], f: A => B): Unit =
    { require(subseq(l1, l2)) }.ensuring(_ => subseq(l1.map(f), l2.map(f)))
  def filterSubseq[T](l: List[T], p: T => Boolean): Unit = ().ensuring(_ => subseq(l.filter(p), l))
  def dropSubseq[T](l: List[T], i: BigInt): Unit = ().ensuring(_ => subseq(l.drop(i), l))
  def sliceSubseq[T](l: List[T], i: BigInt, j: BigInt): Unit =
    { require(0 <= i && i <= j && j <= l.size) }.ensuring(_ => subseq(l.slice(i, j), l))
  def appendFirstSubseq[T](l1: List[T], l2: List[T]): Unit = ().ensuring(_ => subseq(l1, l1 ++ l2))
  def appendSecondSubseq[T](l1: List[T], l2: List[T]): Unit = ().ensuring(_ => subseq(l2, l1 ++ l2))

  // Duplicates and removal.
  def noDuplicateSubseq[T](l1: List[T], l2: List[T]): Unit =
    { require(subseq(l1, l2) && noDuplicate(l2)) }.ensuring(_ => noDuplicate(l1))
  def noDuplicateMapFilter[A, B](l: List[A], p: A => Boolean, f: A => B): Unit =
    { require(noDuplicate(l.map(f))) }.ensuring(_ => noDuplicate(l.filter(p).map(f)))
  def noDuplicateSubsetSizeBound[T](l: List[T], lIn: List[T]): Unit =
    { require(lIn.forall(l.contains) && noDuplicate(lIn)) }.ensuring(_ => lIn.size <= l.size)
  def noDuplicateRemoveHeadTail[T](l: List[T], e: T): Unit =
    { require(noDuplicate(l) && l.contains(e) && l.head == e) }.ensuring(_ => l - e == l.tail)
  def removeContainedDecreasesSize[T](l: List[T], e: T): Unit =
    { require(l.contains(e)) }.ensuring(_ => (l - e).size < l.size)
  def removeNotContainedIdentity[T](l: List[T], e: T): Unit =
    { require(noDuplicate(l) && !l.contains(e)) }.ensuring(_ => l - e == l)
  def removePreservesForall[T](l: List[T], e: T, p: T => Boolean): Unit =
    { require(noDuplicate(l) && l.forall(p)) }.ensuring(_ => (l - e).forall(p))
  def removePreservesNoDuplicate[T](l: List[T], e: T): Unit =
    { require(noDuplicate(l)) }.ensuring(_ => noDuplicate(l - e))
  def removeNoDuplicateDecreasesSizeByOne[T](l: List[T], e: T): Unit =
    { require(noDuplicate(l) && l.contains(e)) }.ensuring(_ => (l - e).size == l.size - 1)
}

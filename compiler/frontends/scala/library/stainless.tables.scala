// Members of `Set` and `Map` that go through all elements. The order of those is not specified.
package stainless.extensions

extension [T](set: Set[T]) {
  def $listed: List[T] = {
    $unspecified: List[T]
  }.ensuring(res => res.content == set && ListOps.noDuplicate(res) && res.size == set.size)
  def map[R](f: T => R): Set[R] = set match {
    case $Empty() => $Empty()
    case $Add(h, t) => $Add(f(h), t.map(f))
  }
  def flatMap[R](f: T => Set[R]): Set[R] = set match {
    case $Empty() => $Empty()
    case $Add(h, t) => f(h) ++ t.flatMap(f)
  }
  @inline def filterNot(p: T => Boolean): Set[T] = set.filter(x => !p(x))
  @inline def partition(p: T => Boolean): (Set[T], Set[T]) = (set.filter(p), set.filterNot(p))
  @inline def incl(x: T): Set[T] = set + x
  @inline def excl(x: T): Set[T] = set - x
  @inline def &~(that: Set[T]): Set[T] = set -- that

  // Stainless's hints. Those that do nothing say what is known here anyway.
  @inline def toListPost(x: T): Unit = ()
  @inline def filterPost(p: T => Boolean)(x: T): Unit = ()
  @inline def withFilterPost(p: T => Boolean)(x: T): Unit = ()
  def mapPost1[R](f: T => R)(x: T): Unit = ().ensuring(_ => set.contains(x) ==> set.map(f).contains(f(x)))
  def mapPost2[R](f: T => R)(y: R): T = {
    require(set.map(f).contains(y))
    $unspecified: T
  }.ensuring(res => set.contains(res) && f(res) == y)
  def flatMapPost[R](f: T => Set[R])(y: R): T = {
    $unspecified: T
  }.ensuring(_ => set.flatMap(f).contains(y) == set.exists(x => f(x).contains(y)))
}

extension [K, V](table: Map[K, V]) {
  def $listed: List[(K, V)] = {
    $unspecified: List[(K, V)]
  }.ensuring(res => TupleListOpsGenK.noDuplicatedKeys(res))
  def $listedKeys: List[K] = { $unspecified: List[K] }.ensuring(_.content == table.keySet)
  def $listedValues: List[V] = $unspecified
  @inline def toListMap: ListMap[K, V] = ListMap(table.toList)

  @inline def keysPost(key: K): Unit = ()
  def toListPost(key: K): Unit = ().ensuring(_ => table.contains(key) ==> table.toList.contains(key -> table(key)))
  def valuesPost1(key: K): Unit = ().ensuring(_ => table.contains(key) ==> table.values.contains(table(key)))
  def valuesPost2(value: V): K = {
    require(table.values.contains(value))
    $unspecified: K
  }.ensuring(res => table.get(res) == Some(value))
}

extension [K, V](pairs: List[(K, V)]) {
  @inline def toMap: Map[K, V] = Map.fromList(pairs)
  @inline def toListMap: ListMap[K, V] = ListMap.fromList(pairs)
}

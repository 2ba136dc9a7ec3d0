package stainless.lang

// A list of its elements, with repeats.
@table sealed abstract class Set[T] {
  @lookup def contains(x: T): Boolean = this match {
    case $Empty() => false
    case $Add(h, t) => h == x || t.contains(x)
  }
  @inline def apply(x: T): Boolean = contains(x)
  @inline def ++(that: Set[T]): Set[T] =
    $table($append(that), (x: T) => contains(x) || that.contains(x))
  @inline def filter(p: T => Boolean): Set[T] = $table($keep(p), (x: T) => contains(x) && p(x))
  @inline @deferred def withFilter(p: T => Boolean): Set[T] = filter(p)
  @inline def --(that: Set[T]): Set[T] =
    $table($keep(x => !that.contains(x)), (x: T) => contains(x) && !that.contains(x))
  @inline def &(that: Set[T]): Set[T] =
    $table($keep(x => that.contains(x)), (x: T) => contains(x) && that.contains(x))
  @inline def +(x: T): Set[T] = this ++ Set(x)
  @inline def -(x: T): Set[T] = this -- Set(x)
  @inline def |(that: Set[T]): Set[T] = this ++ that
  @inline def union(that: Set[T]): Set[T] = this ++ that
  @inline def diff(that: Set[T]): Set[T] = this -- that
  @inline def intersect(that: Set[T]): Set[T] = this & that

  @inline def forall(p: T => Boolean): Boolean =
    $everyKey($all(p), (x: T) => contains(x) ==> p(x))
  @inline def exists(p: T => Boolean): Boolean = !forall(x => !p(x))
  @inline def isEmpty: Boolean = $everyKey($all(_ => false), (x: T) => !contains(x))
  @inline def nonEmpty: Boolean = !isEmpty
  @inline def subsetOf(that: Set[T]): Boolean =
    $everyKey($within(that), (x: T) => contains(x) ==> that.contains(x))
  @inline def $equals(that: Set[T]): Boolean =
    $everyKey($within(that) && that.$within(this), (x: T) => contains(x) == that.contains(x))
  // Only Stainless takes the order to depend on nothing but the elements.
  @inline @stainless def toList: List[T] = this.$listed
  @count def size: BigInt = this match {
    case $Empty() => 0
    case $Add(h, t) => if (t.contains(h)) t.size else t.size + 1
  }

  @inline def $within(that: Set[T]): Boolean = $all(x => that.contains(x))
  def $all(p: T => Boolean): Boolean = this match {
    case $Empty() => true
    case $Add(h, t) => p(h) && t.$all(p)
  }
  def $append(that: Set[T]): Set[T] = this match {
    case $Empty() => that
    case $Add(h, t) => $Add(h, t.$append(that))
  }
  def $keep(p: T => Boolean): Set[T] = this match {
    case $Empty() => this
    case $Add(h, t) => if (p(h)) $Add(h, t.$keep(p)) else t.$keep(p)
  }
}
case class $Empty[T]() extends Set[T]
case class $Add[T](element: T, others: Set[T]) extends Set[T]
object Set {
  @intrinsic def apply: Unit
  @inline def empty[T]: Set[T] = Set()
}

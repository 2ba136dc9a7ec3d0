package stainless.collection

// Theorems that Stainless proofs call as hints. Each returns `true`.
object ListSpecs {
  @inline def appendAssoc[T](a: List[T], b: List[T], c: List[T]): Boolean = true
  @inline def rightUnitAppend[T](l: List[T]): Boolean = true
  @inline def leftUnitAppend[T](l: List[T]): Boolean = true
  @inline def reverseReverse[T](l: List[T]): Boolean = true
  @inline def reverseAppend[T](a: List[T], b: List[T]): Boolean = true
  @inline def snocIsAppend[T](l: List[T], x: T): Boolean = true
  @inline def snocAfterAppend[T](a: List[T], b: List[T], x: T): Boolean = true
  @inline def snocReverse[T](l: List[T], x: T): Boolean = true
  @inline def appendTakeDrop[T](a: List[T], b: List[T], n: BigInt): Boolean = true
  @inline def appendIndex[T](a: List[T], b: List[T], i: BigInt): Boolean = {
    require(0 <= i && i < a.size + b.size)
    true
  }
  @inline def appendUpdate[T](a: List[T], b: List[T], i: BigInt, x: T): Boolean = {
    require(0 <= i && i < a.size + b.size)
    true
  }
}

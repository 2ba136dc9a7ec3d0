package stainless.collection

// A map that has every key.
case class CMap[A, B](f: A => B) {
  @inline def apply(key: A): B = f(key)
  @inline def contains(key: A): Boolean = true
  @inline def getOrElse(key: A, default: B): B = f(key)
  @inline def updated(key: A, value: B): CMap[A, B] = CMap((k: A) => if (k == key) value else f(k))
}

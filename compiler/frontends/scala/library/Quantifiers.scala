package stainless.lang

// Stainless hides these quantifiers from its solver until they are unfolded. Here they are plain ones.
object Quantifiers {
  @inline def Forall[A](p: A => Boolean): Boolean = forall((a: A) => p(a))
  def ForallOf[A](p: A => Boolean)(a: A): Unit =
    { require(Forall(p)) }.ensuring(_ => p(a))
  @inline def Forall2[A, B](p: (A, B) => Boolean): Boolean = forall((a: A, b: B) => p(a, b))
  def Forall2of[A, B](p: (A, B) => Boolean)(a: A, b: B): Unit =
    { require(Forall2(p)) }.ensuring(_ => p(a, b))
  @inline def Forall3[A, B, C](p: (A, B, C) => Boolean): Boolean = forall((a: A, b: B, c: C) => p(a, b, c))
  def Forall3of[A, B, C](p: (A, B, C) => Boolean)(a: A, b: B, c: C): Unit =
    { require(Forall3(p)) }.ensuring(_ => p(a, b, c))
  @inline def Forall4[A, B, C, D](p: (A, B, C, D) => Boolean): Boolean = forall((a: A, b: B, c: C, d: D) => p(a, b, c, d))
  def Forall4of[A, B, C, D](p: (A, B, C, D) => Boolean)(a: A, b: B, c: C, d: D): Unit =
    { require(Forall4(p)) }.ensuring(_ => p(a, b, c, d))
  @inline def Forall5[A, B, C, D, E](p: (A, B, C, D, E) => Boolean): Boolean = forall((a: A, b: B, c: C, d: D, e: E) => p(a, b, c, d, e))
  def Forall5of[A, B, C, D, E](p: (A, B, C, D, E) => Boolean)(a: A, b: B, c: C, d: D, e: E): Unit =
    { require(Forall5(p)) }.ensuring(_ => p(a, b, c, d, e))

  @inline def Exists[T](p: T => Boolean): Boolean = !Forall((x: T) => !p(x))
  def ExistsThe[T](w: T)(p: T => Boolean): Unit = { require(p(w)) }.ensuring(_ => Exists(p))
  def pickWitness[T](p: T => Boolean): T = { require(Exists(p)); ??? }.ensuring(res => p(res))
  def notExists[T](p: T => Boolean): Unit = { require(!Exists(p)) }.ensuring(_ => Forall((x: T) => !p(x)))
  def notExistsNot[T](p: T => Boolean): Unit = { require(!Exists((x: T) => !p(x))) }.ensuring(_ => Forall(p))
  def notForall[T](p: T => Boolean): Unit = { require(!Forall(p)) }.ensuring(_ => Exists((x: T) => !p(x)))

  @inline def semiInverse[A, B](f: A => B, g: B => A): Boolean = Forall((y: B) => f(g(y)) == y)
  @inline def semiInverseBody[A, B](f: A => B, g: B => A): Boolean = semiInverse(f, g)
  case class Bijection[A, B](f: A => B, g: B => A) {
    require(semiInverse(f, g) && semiInverse(g, f))
    @inline def lemmaInv(): Unit = ()
  }
  case class Injection[A, B](f: A => B, witness: B => A) {
    require(semiInverse(witness, f))
    @inline def apply(a: A): B = f(a)
    @inline def lemmaInv(): Unit = ()
  }
}

object Ensures {
  @inline def ensures[A, R](f: A => R, post: (A, R) => Boolean): Boolean =
    forall((a: A) => post(a, f(a)))
  def ensuresOf[A, R](f: A => R, post: (A, R) => Boolean)(a: A): Unit =
    { require(ensures(f, post)) }.ensuring(_ => post(a, f(a)))
  @inline def ensures2[A, B, R](f: (A, B) => R, post: (A, B, R) => Boolean): Boolean =
    forall((a: A, b: B) => post(a, b, f(a, b)))
  def ensures2of[A, B, R](f: (A, B) => R, post: (A, B, R) => Boolean)(a: A, b: B): Unit =
    { require(ensures2(f, post)) }.ensuring(_ => post(a, b, f(a, b)))
  @inline def ensures3[A, B, C, R](f: (A, B, C) => R, post: (A, B, C, R) => Boolean): Boolean =
    forall((a: A, b: B, c: C) => post(a, b, c, f(a, b, c)))
  def ensures3of[A, B, C, R](f: (A, B, C) => R, post: (A, B, C, R) => Boolean)(a: A, b: B, c: C): Unit =
    { require(ensures3(f, post)) }.ensuring(_ => post(a, b, c, f(a, b, c)))
  @inline def ensures4[A, B, C, D, R](f: (A, B, C, D) => R, post: (A, B, C, D, R) => Boolean): Boolean =
    forall((a: A, b: B, c: C, d: D) => post(a, b, c, d, f(a, b, c, d)))
  def ensures4of[A, B, C, D, R](f: (A, B, C, D) => R, post: (A, B, C, D, R) => Boolean)(a: A, b: B, c: C, d: D): Unit =
    { require(ensures4(f, post)) }.ensuring(_ => post(a, b, c, d, f(a, b, c, d)))
}

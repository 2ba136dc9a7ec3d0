def twice[T](f: T => T, x: T) = f(f(x))
def g(n: Int) = twice((x: Int) => x + n, 0)

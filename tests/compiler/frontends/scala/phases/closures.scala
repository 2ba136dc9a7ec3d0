def f(n: BigInt) = {
  def add(x: BigInt) = x + n
  add(1)
}

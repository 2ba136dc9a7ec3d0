def count(n: BigInt) = {
  var i: BigInt = 0
  (while (i < n) i += 1).invariant(i >= 0)
  i
}

def abs(x: BigInt): BigInt = {
  if (x < 0) return -x
  x
}

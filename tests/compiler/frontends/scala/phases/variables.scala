def clamp(x: BigInt) = {
  var y = x
  if (y < 0) y = 0
  y
}

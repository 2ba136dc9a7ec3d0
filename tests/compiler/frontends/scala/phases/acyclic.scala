@extern def f(x: BigInt): BigInt = { ??? : BigInt }.ensuring(r => r > 0 && r == f(x))
def g = f(1)

@extern def next(x: BigInt): BigInt = { ??? : BigInt }.ensuring(_ > x)
def f(n: BigInt) = next(choose((x: BigInt) => x > n))

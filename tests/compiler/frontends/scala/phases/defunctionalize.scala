def by(n: BigInt): BigInt => BigInt = x => x + n
def f(n: BigInt) = by(n)(1)

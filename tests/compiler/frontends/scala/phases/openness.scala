trait Order { def less(a: BigInt, b: BigInt): Boolean }
case object Upwards extends Order { def less(a: BigInt, b: BigInt) = a < b }

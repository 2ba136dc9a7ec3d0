def total(prices: List[Int], bonus: BigInt = 1) =
  (for (price <- prices if price > 0) yield price * 2).size + bonus

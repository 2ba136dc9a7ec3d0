package shop.client

import shop.data.Queue
import stainless.lang._

object Till {
  /** What the customers in a queue pay, if none pays less than nothing. */
  def takings[T](customers: Queue[T], price: T => BigInt): BigInt = {
    var waiting = customers
    var sum = BigInt(0)
    while (waiting.size > 0) {
      val (next, rest) = waiting.pop
      if (price(next) > 0) sum += price(next)
      waiting = rest
    }
    sum
  }.ensuring(_ >= 0)
}

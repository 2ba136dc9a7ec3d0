package shop.data

import stainless.collection._
import stainless.lang._

/** A queue as two lists, so that each element is moved only once. */
case class Queue[T](front: List[T], back: List[T]) {
  def size: BigInt = front.size + back.size

  def push(x: T): Queue[T] = {
    Queue(front, x :: back)
  }.ensuring(_.size == size + 1)

  def pop: (T, Queue[T]) = {
    require(size > 0)
    val ready = if (front.isEmpty) Queue(back.reverse, Nil[T]()) else this
    (ready.front.head, ready.copy(front = ready.front.tail))
  }.ensuring(_._2.size == size - 1)
}

package stainless.io

object StdOut {
  @intrinsic def print: Unit
  @intrinsic def println: Unit
}

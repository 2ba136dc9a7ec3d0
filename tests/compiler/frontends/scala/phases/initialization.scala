object Shop {
  val net = 9
  val total = net + tax
  lazy val tax = 1
}

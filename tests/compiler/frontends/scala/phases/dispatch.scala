sealed trait Shape { def corners: BigInt = 0 }
case object Circle extends Shape
case object Square extends Shape { override def corners = 4 }

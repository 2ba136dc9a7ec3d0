def f(x: Int) = { val a = Array.fill(2)(0); a(0) = x; a }

-- An and-or graph (lectures). A call needs all of its arguments; | needs either side.
def M(a, b) = timer(30, "M(" + a + ", " + b + ")")
def N(a) = timer(if a = "w" then 10 else 20, "N(" + a + ")")
def R(a, b, c) = timer(10, "R(" + a + ", " + b + ", " + c + ")")
def S(a) = timer(15, "S(" + a + ")")

val (u, v, w) = ("u", "v", "w")

let(z, t)
  where
    z :∈ R(x, y, w),
    t :∈ S(y) | S(u)
  where
    x :∈ M(u, v),
    y :∈ N(v) | N(w)
--> ("R(M(u, v), N(w), w)", "S(u)")

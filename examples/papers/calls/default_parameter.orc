-- The default parameter (lectures). θ is the value from the left of the nearest >>.
def M() = timer(10, "m")
def S() = timer(40, "s")
def N(x, y) = timer(10, "N(" + x + ", " + y + ")")
def R(y) = timer(20, "R(" + y + ")")

{ M() | S() } >> { N("x", θ) | R(θ) }
--> "N(x, m)"
--> "R(m)"
--> "N(x, s)"
--> "R(s)"

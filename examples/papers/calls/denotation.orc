-- The expression whose tree the tree semantics draws. The inner x never gets a value, so N(x) is never
-- called; R(y) is reached once, through 1, which is let(θ).
def A() = timer(5, "a")
def B() = timer(10, "b")
def N(v) = v >> Println("N(" + v + ")") >> timer(10, "n")
def S(v) = v >> Println("S(" + v + ")") >> timer(10, "s")
def R(v) = timer(10, "R(" + v + ")")

{ S(x) where x :∈ { N(y) where y :∈ "c" } }
>> { { { let(θ) | N(x) } >> R(y) where x :∈ A() >> stop } where y :∈ B() }
--> N(c)
--> S(n)
--> "R(b)"

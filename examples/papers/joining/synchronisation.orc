-- Synchronisation (deterministic Orc, timed traces): neither f nor g starts until both M and N have
-- answered, and each gets its own site's value.
def M() = timer(10) >> Println("M answered") >> "m"
def N() = timer(50) >> Println("N answered") >> "n"
def f(x) = timer(10, "f(" + x + ")")
def g(y) = timer(20, "g(" + y + ")")

{ let(u, v) where u :∈ M(), v :∈ N() } >(u, v)> { f(u) | g(v) }
--> M answered
--> N answered
--> "f(m)"
--> "g(n)"

-- The operational semantics, step by step (lectures). A call waits only for the variables that it
-- names, and each value that reaches the second `where` starts a new clone of p.
def M() = timer(30, "m")
def R() = timer(10, "r")
def N() = Println("N is called") >> timer(50, "n")
def A(x) = timer(10, "A(" + x + ")")
def B(y) = timer(10, "B(" + y + ")")

{ A(x) | B(y) where x :∈ M() | R(), y :∈ N() } >> { let(p, θ) where p :∈ N() }
--> N is called
--> N is called
--> N is called
--> ("n", "A(r)")
--> ("n", "B(n)")

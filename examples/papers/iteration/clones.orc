-- Clones (lectures). Each time round the loop, `where` opens a new clone of x, so N is called afresh.
val letters = Channel()
def N() = timer(10) >> letters.getD()
def M(soFar, x) = soFar + x
def R(soFar) = "R(" + soFar + ")"

seqMap(letters.put, ["a", "b", "c"]) >> let("") >> { M(θ, x) where x :∈ N() } >*> R(θ)
--> "R()"
--> "R(a)"
--> "R(ab)"
--> "R(abc)"

-- Two kinds of choice (lectures, tree semantics). >> follows every value, so it finds the one that
-- leads on. `where` is bound to the first, whether or not it leads anywhere.
def N() = timer(10, "a dead end")
def R() = timer(20, "the way")
def M(x) = Ift(x = "the way") >> "arrived" #

  ("angelic", { N() | R() } >> M(θ) ; "lost")
| ("demonic", { let(x) >> M(θ) where x :∈ N() | R() } ; "lost")
--> ("demonic", "lost")
--> ("angelic", "arrived")

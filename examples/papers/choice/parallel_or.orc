-- Parallel or (lectures, deterministic Orc): true as soon as either site says so, even if the other
-- never answers. `everyValue` can publish three times; `parallelOr` takes the first.
def ift(b) = Ift(b) >> true
def everyValue(M, N) = ift(x) | ift(y) | x || y where x :∈ M(), y :∈ N()
def parallelOr(M, N) = z where z :∈ everyValue(M, N)

def says(b, delay) = lambda() = timer(delay, b) #

  ("true or no answer", parallelOr(says(true, 10), says(false, days(1))))
| ("false or true", parallelOr(says(false, 10), says(true, 20)))
| ("false or false", parallelOr(says(false, 10), says(false, 30)))
| ("every value", collect(lambda() = everyValue(says(true, 10), says(true, 40))))
--> ("true or no answer", true)
--> ("false or true", true)
--> ("false or false", false)
--> ("every value", [true, true, true])

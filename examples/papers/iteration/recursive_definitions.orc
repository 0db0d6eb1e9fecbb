-- Recursive definitions (tree semantics). BM(n) calls S n times. E is its limit and has no end, but
-- whoever needs only its first value prunes the rest.
def R() = timer(10)
def S() = timer(15, "s")

def BM(0) = stop
def BM(n) = S() | R() >> BM(n - 1)
def E() = S() | R() >> E()

collect(lambda() = BM(2)) | { x where x :∈ E() }
--> "s"
--> ["s", "s"]

-- | is not idempotent, and >> does not distribute from the left (lectures, tree semantics): each of
-- these calls M a different number of times from its would-be equal.
def callsOfM(f) =
  val calls = Counter(0)
  f(calls.inc) >> stop ; calls.value()

def N() = timer(10)
def R() = timer(10)

each([
  ("M", callsOfM(lambda(M) = M())),
  ("M | M", callsOfM(lambda(M) = M() | M())),
  ("M >> (N | R)", callsOfM(lambda(M) = M() >> { N() | R() })),
  ("M >> N | M >> R", callsOfM(lambda(M) = M() >> N() | M() >> R()))])
--> ("M", 1)
--> ("M | M", 2)
--> ("M >> (N | R)", 1)
--> ("M >> N | M >> R", 2)

-- Arbitration (deterministic Orc): go on as P if Alpha answers first, and as Q if Beta does.
def P() = "P"
def Q() = "Q"

def arbitrate(Alpha, Beta) =
  Ift(flag) >> P() | Iff(flag) >> Q()
  where flag :∈ Alpha() >> true | Beta() >> false

def after(delay) = lambda() = timer(delay)

arbitrate(after(10), after(50)) | arbitrate(after(50), after(30))
--> "P"
--> "Q"

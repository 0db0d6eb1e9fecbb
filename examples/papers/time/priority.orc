-- Priority (lectures, deterministic Orc, timed traces). M wins if it answers within the head start,
-- even when N is quicker; after that the first answer wins. The three ways differ in when N is called
-- and in when its answer counts.
val headStart = 40
def N() = timer(20, "N")

def callLate() = timer(headStart) >> N()
def holdAnswer() = N() >> timer(headStart, θ)
def delayed() = timer(headStart) >> let(u) where u :∈ N()

def race(rival, delayOfM) = z where z :∈ timer(delayOfM, "M") | rival()
def races(rival) = map(lambda(delay) = race(rival, delay), [30, 50, 70])

{. callLate = races(callLate), holdAnswer = races(holdAnswer), delayed = races(delayed) .} >r> each(entries(r))
--> ("callLate", ["M", "M", "N"])
--> ("holdAnswer", ["M", "M", "N"])
--> ("delayed", ["M", "N", "N"])

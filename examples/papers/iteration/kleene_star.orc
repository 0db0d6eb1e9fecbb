-- Successive approximations, by recursion (Mstar of deterministic Orc) and by iteration (lectures).
-- M is a step of Newton's method for the square root of 2, and is silent once nothing changes.
def M(x) = round((x + 2 / x) / 2, 4) >y> Ift(y /= x) >> timer(5, y)
def Mstar(x) = let(x) | M(x) >y> Mstar(y)

collect(lambda() = Mstar(1.0)) | timer(30) >> collect(lambda() = let(1.0) >> M(θ) >*> let(θ))
--> [1.0, 1.5000, 1.4167, 1.4142]
--> [1.0, 1.5000, 1.4167, 1.4142]

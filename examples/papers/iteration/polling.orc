-- Polling (lectures): call M every time unit until it answers, with and without giving up.
-- θ counts the units here, and M is silent until the one given.
def M(units, readyAt) = Ift(units >= readyAt) >> "answered after " + units
def poll(readyAt) = let(0) >> timer(10, θ + 1) >*> M(θ, readyAt)

  { z where z :∈ poll(3) }
| { z where z :∈ poll(20) | timer(105, "gave up") }
--> "answered after 3"
--> "gave up"

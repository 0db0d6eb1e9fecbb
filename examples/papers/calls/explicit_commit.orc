-- Making the commit explicit (lectures). Commit publishes true once all that y keeps is committed.
-- This stand-in gives no pledge, so that is at once; ../../vacation.orc commits real ones.
def Hotel() = timer(10, "room 12")

Commit(y) >> let(y) where y :∈ Hotel()
--> "room 12"

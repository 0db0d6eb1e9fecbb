-- Time-out (lectures, deterministic Orc): the site's value if it comes within t, and otherwise 0.
def M(delay) = timer(delay, 42)
def within(t, delay) = z where z :∈ M(delay) | timer(t, 0)

within(30, 10) | within(30, 60)
--> 42
--> 0

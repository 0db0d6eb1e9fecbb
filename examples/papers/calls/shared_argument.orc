-- Evaluating arguments (lectures). A variable is evaluated once, however often it is used.
val tickets = Channel()
def N(delay) = timer(delay) >> tickets.get()

tickets.put(1) >> tickets.put(2) >> tickets.put(3) >>
{ let(u, u, v) where u :∈ N(10), v :∈ N(20) }
--> (1, 1, 2)

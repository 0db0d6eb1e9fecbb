-- Watching a stock (lectures): ask for its price again and again, until it falls below 20. The second
-- watcher asks only once an hour, and gives up after six.
val hour = 20
def C(price) = Ift(price <: 20) >> price

def market(prices) =
  val quotes = Channel()
  seqMap(quotes.put, prices) >> lambda() = timer(2) >> quotes.get()

val M = market([24, 21, 19, 18])
val Steady = market([24, 25, 23, 26, 22, 21, 20, 12])

  { z where z :∈ let(20) >> M() >*> C(θ) }
| { z where z :∈ timer(hour) >*> { Steady() >> C(θ) } | timer(6 * hour, "never below 20") }
--> 19
--> "never below 20"

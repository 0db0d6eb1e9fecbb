{- Two airlines, after "Airline" in Jayadev Misra's lectures on Orc. Buy the first fare of at most 300.
   Failing that, buy the cheaper fare, or the only one that comes in time.

   Start the sites with `troth demo --sites-only`, then: troth run examples/airline.orc
   With --input '{"city": "Oslo"}' both fares are dear; with '{"city": "Tokyo"}' Zephyr is late. -}

site Aurora = "http://127.0.0.1:8471/Aurora"
site Zephyr = "http://127.0.0.1:8471/Zephyr"

val city = ({. city = "Lisbon" .} + input).city

-- `f | g` runs both sides, and a `val` takes the first value that comes and stops the other side.
-- So each of these is a fare, or else a stand-in after three seconds.
def late() = timer(seconds(3), {. price = Infinity .})
val aurora = Aurora(city) | late()
val zephyr = Zephyr(city) | late()

-- `f >> g` runs g after each value of f. Ift gives no value if its condition is false.
def bargain(fare) = Ift(fare.price <= 300) >> fare

val best = bargain(aurora) | bargain(zephyr) | minBy(lambda(fare) = fare.price, [aurora, zephyr])

-- Only this fare's seat is bought. The other is released, even if its airline has yet to answer.
if best.price = Infinity then "no airline answered in time" else best

{- A trip: the cheaper flight, the cheaper hotel, a car and the payment, all or none.

   Start the sites with `troth demo --sites-only`, then: troth run examples/trip.orc
   To see it go wrong, add --input '{"card": "declined"}', '{"card": "frozen"}' or '{"city": "Oslo"}'. -}

-- A site is a service. It answers with a value and a pledge, which Troth later commits or takes back.
site Aurora = "http://127.0.0.1:8471/Aurora"    -- holds a seat for a minute: a deferred pledge
site Zephyr = "http://127.0.0.1:8471/Zephyr"    -- likewise
site Harbor = "http://127.0.0.1:8471/Harbor"    -- holds a room
site Grand = "http://127.0.0.1:8471/Grand"      -- books a room at once: an instant pledge
site Wheels = "http://127.0.0.1:8471/Wheels"    -- holds a car
site Payment = "http://127.0.0.1:8471/Payment"  -- authorises a card, and charges it on commit

-- The run's input overrides these defaults.
val trip = {. city = "Lisbon", nights = 3, card = "good" .} + input

def cheapest(offers) = minBy(lambda(offer) = offer.price, offers)

-- These five calls go out at once. A `val` only offers its pledges, and comparing prices keeps none.
val flight = cheapest([Aurora(trip.city), Zephyr(trip.city)])
val hotel = cheapest([Harbor(trip.city, trip.nights), Grand(trip.city, trip.nights)])
val car = Wheels(trip.city, trip.nights)

-- This call waits for the three prices.
val payment = Payment(trip.card, flight.price + hotel.price + car.price)

-- The result. Troth commits the four pledges that it rests on, releases the other seat, and revokes
-- the other room. No line of this program says how.
{. flight = flight.airline, hotel = hotel.hotel, car = car.car, paid = payment.charged .}

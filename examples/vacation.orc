{- A room and a flight with different deadlines, after the last example of Jayadev Misra's lectures on
   Orc. The hotel's hold may run out before the airline answers, so the program commits by hand.

   Start the sites with `troth demo --sites-only`, then: troth run examples/vacation.orc
   With --input '{"city": "Tokyo"}' the airline is late; with '{"city": "Sydney"}' it is too dear as well. -}

site Lodge = "http://127.0.0.1:8471/Lodge"    -- holds a room for only four seconds
site Zephyr = "http://127.0.0.1:8471/Zephyr"

val plan = {. city = "Lisbon", nights = 7, maxFare = 1000 .} + input

-- The airline is asked only once there is a room.
val room = Lodge(plan.city, plan.nights)
val flight = room >> Zephyr(plan.city)

def affordable() = flight.price <= plan.maxFare
def booked() = {. hotel = room.hotel, airline = flight.airline, total = room.price + flight.price .}

-- Whichever comes first: the fare, or half the hold. A `val` keeps pledges only if the result uses
-- it, and an `if` merely looks, so this race decides nothing about them.
val inTime = flight >> true | timer(room.hold / 2) >> false

-- The room is about to be lost: commit it now, and give the airline ten seconds more.
def waitLonger() =
  val goAhead = affordable() | timer(seconds(10)) >> false
  if goAhead then Commit(flight) >> booked()
  else Revoke(room) >> "no vacation"  -- without Revoke, the `>>` after Commit(room) would keep the room

if inTime then
  (if affordable() then Commit(room, flight) >> booked()  -- both or neither
   else "no vacation")                                    -- rests on nothing, so both holds are released
else Commit(room) >> waitLonger()

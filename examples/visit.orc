{- A speaker's visit, after "Visit Coordination" in Jayadev Misra's lectures on Orc.

   Start the sites with `troth demo --sites-only`, then: troth run examples/visit.orc -}

site Invite = "http://127.0.0.1:8471/Invite"        -- mails the visitor, who answers with a date
site Itinerary = "http://127.0.0.1:8471/Itinerary"  -- mails the bookings, and the visitor agrees
site Aurora = "http://127.0.0.1:8471/Aurora"
site Harbor = "http://127.0.0.1:8471/Harbor"
site Grand = "http://127.0.0.1:8471/Grand"
site Room = "http://127.0.0.1:8471/Room"
site Announce = "http://127.0.0.1:8471/Announce"
site Technician = "http://127.0.0.1:8471/Technician"

val visit =
  {. visitor = "speaker@example.org", city = "Lisbon", dates = ["2030-05-06", "2030-05-13"] .} + input

-- `f >x> g` is a sequence: g starts when f has given x, and keeps f's pledges.
Invite(visit.visitor, visit.dates) >date> (
  -- The flight, and whichever hotel answers first. The other hotel's booking is taken back.
  val flight = Aurora(visit.city)
  val hotel = Harbor(visit.city, 1) | Grand(visit.city, 1)

  -- A call waits for its arguments. When the visitor agrees, both bookings are confirmed or neither.
  Itinerary(visit.visitor, flight, hotel) >>
  Commit(flight, hotel) >>
  Room(date) >room>

  -- The parts of a tuple run side by side, and it waits for them all. Were either to fail, the run
  -- would have no result, and Troth would take back everything but the two emails.
  (Announce(visit.visitor, room), Technician(room)) >>
  {. date = date, room = room.room, airline = flight.airline, hotel = hotel.hotel .}
)

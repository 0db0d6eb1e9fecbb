-- Timers (lectures, timed traces). Time passes on both sides of |, and delays in a row add up.
  Rtimer(80) >> "80"
| Rtimer(30) >> "30"
| Rtimer(20) >> Rtimer(30) >> "20 + 30"
| { timer(10) >> x where x :∈ timer(60, "the earlier of 60 and 70") | timer(70, "70") }
--> "30"
--> "20 + 30"
--> "the earlier of 60 and 70"
--> "80"

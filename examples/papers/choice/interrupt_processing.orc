-- Processing an interrupt (lectures): if f is interrupted, undo what went into it.
def G() = timer(10, "flight")
def H() = timer(20, "room")
def F(a, b) = timer(days(1), a + " and " + b)
def Undo(booking) = timer(10, "cancelled the " + booking)

def Normal(t) = Ift(t /= signal) >> t
def Interrupted(t) = Ift(t = signal)

  { Normal(t) | Interrupted(t) >> { let(X, Y) where X :∈ Undo(x), Y :∈ Undo(y) }
      where t :∈ F(x, y) | Interrupt.get()
      where x :∈ G(), y :∈ H() }
| timer(40) >> Interrupt.set() >> stop
--> ("cancelled the flight", "cancelled the room")

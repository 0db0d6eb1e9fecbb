-- Interruption (lectures, deterministic Orc). Interrupt.get answers once the interrupt is set, which
-- prunes f. The flag says which happened. Under `troth serve`, a signal named Interrupt sets it too.
def interruptible(f) =
  let(z, finished) where (z, finished) :∈ f() >y> (y, true) | Interrupt.get() >y> (y, false)

  interruptible(lambda() = timer(10, "quick work"))
| interruptible(lambda() = timer(days(1), "slow work"))
| timer(30) >> Interrupt.set() >> stop
--> ("quick work", true)
--> (signal, false)

-- Tally (deterministic Orc): call every site of a list at once, and count those that answer in time.
def answersAfter(delay) = lambda(message) = timer(delay, message)

def tally([]) = 0
def tally(first:rest) =
  u + v
  where
    u :∈ first("ping") >> 1 | Rtimer(50) >> 0,
    v :∈ tally(rest)

tally(map(answersAfter, [10, 500, 30, 40, 90]))
--> 3

-- Communicating processes (deterministic Orc). P moves items from one channel to another through
-- Compute; Q publishes them too. Two Ps merge their inputs. Each halts when its input is closed.
def Compute(x) = timer(5, x * x)
def P(from, to) = from.get() >x> Compute(x) >y> to.put(y) >> P(from, to)
def Q(from, to) = from.get() >x> Compute(x) >y> { let(y) | to.put(y) >> Q(from, to) }

def feed(channel, items) = seqMap(lambda(x) = timer(20) >> channel.put(x), items) >> channel.close() >> stop

val (c, d, merged, out) = (Channel(), Channel(), Channel(), Channel())

  feed(c, [1, 3]) | timer(10) >> feed(d, [2, 4])
| { P(c, merged) | P(d, merged) ; merged.close() >> stop }
| { Q(merged, out) >> Println(θ) >> stop ; out.getAll() }
--> 1
--> 16
--> 81
--> 256
--> [1, 16, 81, 256]

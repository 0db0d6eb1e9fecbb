-- Each waits across a timer, so that every kind of object goes through a checkpoint.
val r = Ref()
r? | r.readD() | timer(1) >> r := 1 >> timer(1) >> r := r? + 1 >> r.read()
--> 1
--> 2

val c = Cell()
c? | timer(1) >> c.write(1) >> timer(1) >> (c.write(2) ; c.readD())
--> 1
--> 1

val a = Ref(1)
val b = Ref(2)
timer(1) >> swap(a, b) >> (a?, b?)
--> (2, 1)

-- An object that holds itself.
val r = Ref()
r := (r, 1) >> timer(1) >> r? >(same, _)> same = r
--> true

val s = Semaphore(1)
def use(name) = withLock(s, lambda() = timer(5) >> (name, Rtime()))
use("a") | use("b") | timer(1) >> (s.acquireD() ; s.snoopD() >> "someone waits")
--> "someone waits"
--> ("a", 5)
--> ("b", 10)

val s = Semaphore(0)
s.snoop() >> Rtime() | timer(3) >> s.acquire() >> "got it" | timer(4) >> s.release() >> stop
--> 3
--> "got it"

-- The lock is given back when the thunk halts, and a pruned waiter takes nothing.
val s = Semaphore(1)
synchronized(s, lambda() = timer(5) >> stop)() | let(s.acquire() | timer(1, "gave up")) | timer(6) >> s.acquireD()
--> "gave up"
--> signal

val c = Channel()
c.put(1) >> c.put(2) >> c.put(3) >> timer(1) >> c.get() >x> c.getD() >y> (x, y, c.getAll(), c.isClosed()) >r> (c.getD() ; r)
--> (1, 2, [3], false)

val c = Channel()
c.put(1) >> (c.close() >> Rtime() | timer(2) >> (c.put(2) ; c.get()) >> (c.get() ; "closed"))
--> "closed"
--> 2

val c = Channel() #
(c.get() ; "woken") | timer(1) >> c.closeD() >> stop
--> "woken"

val c = BoundedChannel(1)
c.put(1) >> (c.putD(0) ; c.put(2)) >> Rtime() | timer(3) >> (c.getOpen(), c.getBound()) >r> c.get() >> c.get() >x> (r, x)
--> ((0, 1), 2)
--> 3

val c = BoundedChannel(0)
c.put(1) >> Rtime() | timer(4) >> c.get()
--> 1
--> 4

val n = Counter(1)
n.onZero() >> Rtime() | n.inc() >> timer(1) >> n.dec() >> timer(1) >> n.dec() >> (n.dec() ; n.value())
--> 0
--> 2

val d = Dictionary()
d.a? | timer(1) >> d.a := 1 >> field(d, "any key") := 2 >> timer(1) >> field(d, "any key")?
--> 1
--> 2

val a = Array(3)
a(0) := 5 >> timer(1) >> (arrayToList(a), a.length?, arrayToList(sliceArray(fillArray(listToArray([0, 0, 0]), abs), 1, 3)))
--> ([5, null, null], 3, [1, 2])

val squares = Table(4, lambda(i) = i * i)
timer(1) >> squares(3) | squares(4)
--> 9
--! 2:26: an array needs an index

-- Nothing can ever wake it, so the run halts.
Channel().get() | 1
--> 1

Array(1, "int")(0)? + 1 | Array(1, "boolean")(0)?
--> 1
--> false

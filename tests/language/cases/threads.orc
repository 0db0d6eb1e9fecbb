def after(n) = lambda() = timer(n, n)
fork([after(2), after(1)]) | forkMap(lambda(n) = timer(n, n), [4, 3])
--> 1
--> 2
--> 3
--> 4

def after(n) = lambda() = timer(n, n)
seq([after(2), after(3)]) >> Rtime() | join([after(2), after(3)]) >> Rtime() | seqMap(timer, [4, 4]) >> Rtime() | joinMap(timer, [4, 4]) >> Rtime()
--> 3
--> 4
--> 5
--> 8

alt([lambda() = stop, lambda() = 1 | 2, lambda() = 3]) | altMap(Ift, [false, true]) | alt([])
--> 1
--> 2
--> signal

def never() = timer(Infinity)
por([never, constant(true)]) | pand([never, constant(false)]) | por([constant(false)]) | pand([constant(true), constant(true)])
--> true
--> false
--> false
--> true

collect(lambda() = timer(2, "b") | timer(1, "a")) | collect(lambda() = stop)
--> []
--> ["a", "b"]

takePubs(3, lambda() = metronome(10) >> Rtime()) ; "never"
--> 0
--> 10
--> 20

takePubs(2, lambda() = upto(5)) | takePubs(0, lambda() = 9) | takePubs(5, lambda() = 7)
--> 0
--> 1
--> 7

val c = Channel()
repeat(c.get) | seqMap(c.put, [1, 2]) >> timer(1) >> c.close() >> stop
--> 1
--> 2

for(2, 4) | upto(2) | signals(1)
--> 2
--> 3
--> 0
--> 1
--> signal

timeout(timer(1, "quick"), 5) | timeout(timer(9), 5)
--> Some("quick")
--> None()

timer(5) >> Rclock() >clock> clock.wait(3) >> (clock.time(), Rtime())
--> (3, 8)

val tries = Counter()
def flaky() = tries.inc() >> Ift(tries.value() = 4) >> Rtime()
retry(5, 100, flaky)
--> 700

retry(3, 100, lambda() = Println("try") >> stop) ; Rtime()
--> try
--> try
--> try
--> 300

val left = Counter(1)
repeat(lambda() = left.dec() >> (1 | 2))
--> 1
--> 2

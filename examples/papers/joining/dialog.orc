-- A dialog (deterministic Orc): for each number typed, say whether it is prime.
val tty = Channel()
val answers = Channel()

def IsPrime(n) = timer(5, n :> 1 && all(lambda(d) = n % d /= 0, range(2, n)))
def Dialog() = tty.get() >x> IsPrime(x) >b> answers.put(b) >> Dialog()

Dialog() | seqMap(tty.put, [2, 9, 13, 1]) >> tty.close() >> stop ; answers.getAll()
--> [true, false, true, false]

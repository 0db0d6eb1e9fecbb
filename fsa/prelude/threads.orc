-- Thunks, publications and time.

primitive timer, Rtimer, Rwait, Rtime, now, parseTime, formatTime, seconds, minutes, hours, days
primitive _withPath, _backTo

def _force(thunk) = thunk()

def fork(thunks) = forkMap(_force, thunks)
def seq(thunks) = seqMap(_force, thunks)
def join(thunks) = joinMap(_force, thunks)
def alt(thunks) = altMap(_force, thunks)

def forkMap(f, items) = each(items) >item> f(item)
def joinMap(f, items) = map(f, items) >> signal

def seqMap(_, []) = signal
def seqMap(f, item:items) = f(item) >> seqMap(f, items)
def seqMap(_, other) = _aList("seqMap", other)

def altMap(_, []) = stop
def altMap(f, [item]) = f(item)
def altMap(f, item:items) = f(item) ; altMap(f, items)
def altMap(_, other) = _aList("altMap", other)

def por([]) = false
def por(thunk:thunks) =
  val first = thunk()
  val rest = por(thunks)
  let(Ift(first) >> first | Ift(rest) >> rest | first || rest)
def por(other) = _aList("por", other)

def pand([]) = true
def pand(thunk:thunks) =
  val first = thunk()
  val rest = pand(thunks)
  let(Iff(first) >> first | Iff(rest) >> rest | first && rest)
def pand(other) = _aList("pand", other)

-- `_withPath(x)` is x, keeping the caller's path as well. The thunk runs in a clone, so that each
-- value takes along its own path and not that of whoever collects.
def collect(thunk) =
  val found = Channel()
  val done = (thunk() >x> _withPath(x) >kept> found.put(kept) >> stop ; signal)
  _look(done) >> found.getAll()

def takePubs(count, thunk) =
  val out = Channel()
  val left = Counter(count)
  def offer(x) = left.dec() >> out.put(x) >> Ift(left.value() = 0)
  val done = (Ift(count :> 0) >> thunk() >x> _withPath(x) >kept> offer(kept) ; signal)
  repeat(out.get) | _look(done) >> out.closeD() >> stop

def for(low, high) = if low >= high then stop else (low | for(low + 1, high))
def upto(high) = for(0, high)
def signals(count) = upto(count) >> signal

def Rclock() = Rtime() >start> {. time = lambda() = Rtime() - start, wait = Rwait .}
def metronome(period) = signal | Rwait(period) >> metronome(period)
def timeout(x, limit) = let(Some(x) | Rwait(limit) >> None())

-- An instant is milliseconds since 1970, or RFC 3339 text.
def waitUntil(instant) = timer(parseTime(instant) - now())

-- Tries again each time that the thunk halts in silence, doubling the wait.
def retry(attempts, delay, thunk) =
  if attempts <= 1 then thunk() else (thunk() ; timer(delay) >> retry(attempts - 1, delay * 2, thunk))

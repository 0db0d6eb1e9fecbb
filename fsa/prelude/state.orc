-- Local objects.

primitive Cell, Ref, Semaphore, Channel, BoundedChannel, Counter, Dictionary, Array, listToArray

def (?)(place) = place.read()
def (:=)(place, value) = place.write(value)

def swap(a, b) =
  val x = a?
  val y = b?
  _look(x, y) >> a := y >> b := x

def Table(size, f) =
  val cells = listToArray(map(f, range(0, size)))
  _look(cells) >> lambda(i) = cells(i)?

def arrayToList(array) = map(lambda(i) = array(i)?, range(0, array.length?))
def sliceArray(array, from, to) = listToArray(map(lambda(i) = array(i)?, range(from, to)))
def fillArray(array, f) =
  val filled = joinMap(lambda(i) = array(i) := f(i), range(0, array.length?))
  _look(filled) >> array

def withLock(lock, thunk) =
  lock.acquire() >> (
    val result = thunk() #
    (_look(result) ; signal) >> lock.release() >> result
  )
def synchronized(lock, thunk) = lambda() = withLock(lock, thunk)

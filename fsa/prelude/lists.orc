-- Lists. Loops gather their results backwards in an argument: arguments are evaluated in parallel
-- with the call, so slow items still overlap, and a long list needs no deep recursion.

primitive head, tail, init, last, empty, index, append, concat, length, reverse, take, drop, member
primitive zip, unzip, range, rangeBy, sort, minimum, maximum, _halves, _reverseOnto, _keeping, _aList

def each([]) = stop
def each(x:xs) = x | each(xs)
def each(other) = _aList("each", other)

-- An empty list from a site is still that site's value, and keeps its pledge.
def map(_, [] as none) = none
def map(f, items) = _map(f, _aList("map", items), [])
def _map(_, [], done) = reverse(done)
def _map(f, x:xs, done) = _map(f, xs, f(x) : done)

def filter(test, items) = _filter(test, _aList("filter", items), [])
def _filter(_, [], done) = reverse(done)
def _filter(test, x:xs, done) = _filter(test, xs, if test(x) then x : done else done)

def zipWith(f, xs, ys) = map(lambda((x, y)) = f(x, y), zip(xs, ys))

def foldl(_, z, []) = z
def foldl(f, z, x:xs) = foldl(f, f(z, x), xs)
def foldl(_, _, other) = _aList("foldl", other)
def foldl1(_, []) = Error("foldl1 needs a list that is not empty")
def foldl1(f, x:xs) = foldl(f, x, xs)
def foldl1(_, other) = _aList("foldl1", other)
def foldr(f, z, items) = foldl(lambda(a, x) = f(x, a), z, reverse(_aList("foldr", items)))
def foldr1(_, []) = Error("foldr1 needs a list that is not empty")
def foldr1(f, items) = foldl1(lambda(a, x) = f(x, a), reverse(_aList("foldr1", items)))

def afold(_, []) = stop
def afold(_, [x]) = x
def afold(f, items) =
  val (left, right) = _halves(_aList("afold", items))
  _look(left) >> f(afold(f, left), afold(f, right))

-- Combines any two results as soon as both are there.
def cfold(_, []) = stop
def cfold(f, items) =
  val ready = Channel()
  def combine(1) = ready.get()
  def combine(count) =
    val pair = (ready.get(), ready.get())
    _look(pair) >> (ready.put(f(pair(0), pair(1))) >> stop | combine(count - 1))
  val filled = joinMap(ready.put, items)
  _look(filled) >> combine(length(items))

def sum([] as none) = _keeping(0, none)
def sum(items) = foldl((+), 0, _aList("sum", items))
def product([] as none) = _keeping(1, none)
def product(items) = foldl((*), 1, _aList("product", items))
def and(items) = all(lambda(x) = x, items)
def or(items) = any(lambda(x) = x, items)

-- These answer as soon as one item decides, and only look.
def any(test, items) =
  val undecided = Counter(length(_aList("any", items)))
  def decide(x) = if test(x) then true else undecided.dec() >> stop
  val answer = (_eachTo(decide, items) ; Ift(undecided.value() = 0) >> false)
  if answer then true else false
def all(test, items) = ~any(lambda(x) = ~test(x), _aList("all", items))
def _eachTo(_, []) = stop
def _eachTo(f, x:xs) = f(x) | _eachTo(f, xs)

def minBy(key, items) = _bestBy("minBy", (<:), key, items)
def maxBy(key, items) = _bestBy("maxBy", (:>), key, items)
def _bestBy(name, _, _, []) = Error(name + " needs a list that is not empty")
def _bestBy(name, beats, key, items) =
  def better((k, x), (l, y)) = if beats(l, k) then (l, y) else (k, x)
  snd(foldl1(better, map(lambda(x) = (key(x), x), _aList(name, items))))

def merge(xs, ys) = mergeBy((<:), xs, ys)
def mergeBy(less, xs, ys) = _merge(less, _aList("mergeBy", xs), _aList("mergeBy", ys), [])
def _merge(_, [], ys, done) = _reverseOnto(done, ys)
def _merge(_, xs, [], done) = _reverseOnto(done, xs)
def _merge(less, x:xs as left, y:ys as right, done) =
  if less(y, x) then _merge(less, left, ys, y : done) else _merge(less, xs, right, x : done)

def sortBy(_, [] as none) = none
def sortBy(_, [x]) = [x]
def sortBy(less, _:_ as items) =
  val (left, right) = _halves(items)
  mergeBy(less, sortBy(less, left), sortBy(less, right))
def sortBy(_, other) = _aList("sortBy", other)

def mergeUnique(xs, ys) = mergeUniqueBy((=), (<:), xs, ys)
def mergeUniqueBy(same, less, xs, ys) = _unique(same, mergeBy(less, xs, ys), [])
def sortUnique(items) = _unique((=), sort(items), [])
def sortUniqueBy(same, less, items) = _unique(same, sortBy(less, items), [])
def _unique(_, [], done) = reverse(done)
def _unique(same, x:xs, []) = _unique(same, xs, [x])
def _unique(same, x:xs, y:_ as done) = _unique(same, xs, if same(y, x) then done else x : done)

-- Neighbouring (key, value) pairs with the same key become (key, values).
def group(pairs) = groupBy((=), pairs)
def groupBy(same, pairs) =
  def add([], (key, value)) = [(key, [value])]
  def add((current, found):older as groups, (key, value)) =
    if same(current, key) then (current, value : found) : older else (key, [value]) : groups
  map(lambda((key, found)) = (key, reverse(found)), reverse(foldl(add, [], pairs)))

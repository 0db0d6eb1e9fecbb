if A() :> 1 then "yes" else "no"
--warns 2:4: the value of this call to `A` is only ever looked at

val room = Q({. price = 1 .})
val price = room.price + 1
Ift(price <: 5) >> "booked"
--warns 2:12: the value of this call to `Q` is only ever looked at

val a = A()
B()
--warns 2:9: the value of this call to `A` is never used

val a = A() >> B()
timer(a) >> 1
--warns 2:9: the value of this call to `A`
--warns 2:16: the value of this call to `B`

def f(x) if (A() = x) = 1
f(3)
--warns 2:14: the value of this call to `A`

val a = A()
val b = B()
if a <: b then a else b
--warns

val a = A()
Ift(a :> 1) >> Commit(a) >> 1
--warns

val a = A()
def later() = a
if a = 3 then later() else 0
--warns

A() >a> Ift(a :> 1) >> "kept by >>"
--warns

val r = Ref()
r := A() >> 1
--warns

A() >a> B() >b> Min(a, b)
--warns 2:17: `Min` chooses among values that `>>` has already kept

A() >a> B() >b> if a <: b then a else b
--warns 2:17: `if` chooses among values

(A(), B()) >(a, b)> minBy(abs, [a, b])
--warns 2:21: `minBy` chooses among values

map(Q, [1, 2]) >quotes> minBy(abs, quotes)
--warns 2:25: `minBy` chooses among values

def quote(n) = Q(n)
quote(1) >a> quote(2) >b> Min(a, b)
--warns 3:27: `Min` chooses among values

val a = A()
val b = B()
a >> b >> Max(a, b)
--warns 4:11: `Max` chooses among values

A() >a> Min(a, B())
--warns 2:9: `Min` chooses among values

A() >a> Min(a, 100)
--warns

A() >a> Min(Q(a), Look(a))
--warns

A() >a> minBy(abs, [Q(a), Look(a)])
--warns

Q([1, 2]) >offers> minBy(abs, offers)
--warns

A() >a> if a :> 1 then B() else C()
--warns

A() >a> map(lambda(n) = Q(n + a), [1, 2]) >quotes> sum(quotes)
--warns

A >> B()
--warns 2:1: the site `A` is named but not called: write `A()`

Min(x, 1) where x :in A
--warns 2:23: the site `A` is named but not called
--! 2:1: cannot order

A.price ; 1
--warns 2:1: the site `A` is named but not called
--! 2:3: <site A> has no field `price`; to call it, write `A()`

val chosen = if true then A else B
each([chosen, C]) >s> s()
--warns

Interrupt.get >> A()
--warns 2:1: the site `Interrupt.get` is named but not called: write `Interrupt.get()`

def book() = A()
if book() <: 9 then "booked" else "no"
--warns 2:14: the value of this call to `A` is only ever looked at

def book() = A()
def again() = book()
if book() <: 9 then again() else 0
--warns

def book(_) = A()
if book(1) <: 9 then map(book, [1]) else 0
--warns

val a = A()
val b = B()
Println(a + b) >> Ift(a :> b) >> timer(a - b) >> Min(a, b)
--warns

A() >a> val offers = [Q(a), Q(a + 1)] # minBy(abs, offers)
--warns

A() >a> B() >b> if a <: b then Q(a) else Q(b)
--warns 2:17: `if` chooses among values

map(lambda(s) = s(), [A, B]) >xs> head(sortBy((<:), xs))
--warns 2:40: `sortBy` chooses among values

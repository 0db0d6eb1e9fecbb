-- Rule 1: a site's value keeps its arguments, whether or not it has a pledge.
Q(A())
--keeps A Q(3)

Look(A())
--keeps A

Site("http://127.0.0.1/" + B())(5)
--keeps B 127.0.0.1(5)

-- Rule 2: `>>` keeps, in a function too.
(A(), B()) >(a, _)> a
--keeps A B

def book() = A() >> 1
book() + 1
--keeps A

A() >> stop | timer(1) >> B()
--keeps B

-- Rule 3: a variable offers.
val a = A() >> B()
val c = C()
timer(1) >> a
--keeps A B

def first(x, _) = x
first(A(), B())
--keeps A

val (a, _) = C() >> (A(), B())
a
--keeps A C

val f = A() >> lambda() = 1
val unused = B()
timer(1) >> f()
--keeps A

val a = A()
val f = lambda() = a
f >> 1
--keeps

-- Rule 4: operands, and parts without their siblings.
-A() * B() + "x" + let(C())
--keeps A B C

Q(true) && ~Q(false)
--keeps Q(true) Q(false)

{. a = A(), rest = [B(), (C(), 1)] .}
--keeps A B C

{. a = A(), b = B() .}.a
--keeps A

({. a = A(), b = B() .} + {. c = C() .}).b
--keeps B

{. a = A() .} + {. a = B() .}
--keeps A B

val _:rest = [A(), B(), C()]
rest
--keeps B C

val Some(x) = Some((A(), B()))
snd(x)
--keeps B

head(Q([1, 2]))
--keeps Q([1,2])

Q({. a = 1 .}).a
--keeps Q({"a":1})

(map(abs, Q([])), sum(Look(Q([]))), sort(Q([])), reverse(Q([])), values(Q({. .})), filter(abs, Look(A() >> [])))
--keeps Q([]) Q([]) Q([]) Q([]) Q({})

Q([]) + [A()]
--keeps A Q([])

Q("a").toUpperCase() >s> s
--keeps Q("a")

Q("ab").replaceAll(Q("a"), Q("c")).replaceFirst("x", "").split(Q("b+"))
--keeps Q("a") Q("ab") Q("b+") Q("c")

Q("a").matches(Q("."))
--keeps

joinWith(",", [A(), B()])
--keeps A B

round(seconds(A()), 1)
--keeps A

val r = Ref(A())
r := B() >> r?
--keeps B

val c = Channel()
c.put(A()) >> c.put(B()) >> c.get()
--keeps A

val c = Cell()
val d = Dictionary()
c := A() >> d.x := B() >> timer(1) >> c? + d.x? + Table(2, lambda(i) = Q(i))(1) + listToArray([C(), D()])(0)?
--keeps A B C Q(1)

val a = Ref(A())
val b = Ref(B())
swap(a, b) >> a?
--keeps B

def class Agent() =
  def book() = A() >> B()
  C()
timer(1) >> Agent().book()
--keeps A B

-- Rule 5: looking is free.
if A() :> B() && Q(true) then 1 else 2
--keeps

def f(3, y) if (y = 1) = "matched"
f(A(), B())
--keeps

Ift(Q(true)) >> Println(A()) >> timer(B()) >> (length([C()]), Q("s").length(), member(4, [D()]), empty(Q([])))
--keeps

timer(A(), B()) + fst(C(), D())
--keeps B C

any(lambda(x) = x, [Q(true)]) && all(lambda(x) = x :> 0, [A()]) && hasField(Q({. a = 1 .}), "a")
--keeps

-- The library keeps only what it returns.
(Min(A(), B()), Max(C(), D()), min(Q(5), Q(6)), max(Q(7), Q(8)))
--keeps B D Q(5) Q(8)

(minimum([A(), B()]), maximum([C(), D()]))
--keeps B D

(minBy(abs, [A(), B()]), maxBy(abs, [C(), D()]))
--keeps B D

minBy(lambda(x) = Q(x), [1, 2])
--keeps

filter(lambda(x) = x :> 2, [A(), B(), C(), D()])
--keeps A D

filter(lambda(x) = Q(true), [A()])
--keeps A

head(map(Q, [1, 2, 3]))
--keeps Q(1)

map(lambda(x) = 0, [A()])
--keeps

(head([A(), B()]), last([C(), D()]))
--keeps A D

(tail([A(), B()]), init([C(), D()]))
--keeps B C

(take(1, [A(), B()]), drop(1, [C(), D()]))
--keeps A D

index([A(), B(), C()], Q(1))
--keeps B

head(reverse([A(), B()]))
--keeps B

(head(append([A()], [B()])), last(concat([[C()], [D()]])))
--keeps A D

head(sort([A(), B(), C()]))
--keeps B

take(2, sortBy((:>), [A(), B(), C(), D()]))
--keeps A D

sortUnique([B(), Q(1), C()])
--keeps B C

sortUniqueBy((=), (<:), [B(), Q(1), C()])
--keeps B C

(head(merge([A()], [B()])), head(mergeBy((:>), [C()], [D()])))
--keeps B D

(mergeUnique([B()], [Q(1)]), mergeUniqueBy((=), (<:), [C()], [Q(2)]))
--keeps B C

snd(head(group([(1, A()), (1, B()), (2, C())])))
--keeps A B

last(groupBy((=), [(1, A()), (2, C())]))
--keeps C

zip([A(), B()], [C()])
--keeps A C

fst(unzip([(A(), B()), (C(), D())]))
--keeps A C

zipWith(lambda(x, _) = x, [A()], [B()])
--keeps A

each([A(), B()])
--keeps A

(foldl(min, 9, [A(), B()]), foldr1(max, [C(), D()]))
--keeps B D

(afold(min, [A(), B(), Q(7)]), cfold(max, [C(), D(), Q(0)]))
--keeps B D

sum([A(), B()])
--keeps A B

(head(values({. a = A(), b = B() .})), last(entries({. c = C(), d = D() .})), keys({. q = Q(1) .}))
--keeps A D

field(fromEntries([("a", A()), ("b", B())]), "b")
--keeps B

minimum(collect(lambda() = C() >> A() | D() >> B()))
--keeps B D

C() >> collect(lambda() = A()) >xs> Revoke(xs) >> 1
--keeps C

takePubs(2, lambda() = C() >> A() | timer(1) >> B()) >1> 1
--keeps B

(timeout(A(), 5), timeout(B() >> timer(9), 5))
--keeps A

alt([lambda() = A() >> stop, lambda() = B()])
--keeps B

forkMap(Q, [1, 2]) >2> 0
--keeps Q(2)

joinMap(Q, [1, 2]) >> seqMap(Q, [3, 4])
--keeps Q(1) Q(2) Q(3) Q(4)

por([lambda() = Q(false), lambda() = Q(true)])
--keeps Q(true)

val n = Ref(0)
repeat(lambda() = n := n? + 1 >> Q(n?)) >3> 0
--keeps Q(3)

val n = Ref(0)
retry(3, 10, lambda() = n := n? + 1 >> Q(n?) >2> 0)
--keeps Q(2)

withLock(Semaphore(1), lambda() = A())
--keeps A

-- Commit and Revoke.
val a = A()
val done = Commit(a)
if done then B() else 0
--keeps B

Commit(A()) >> B()
--keeps A B

A() >a> B() >b> Revoke(a) >> Revoke(a) >> a + b
--keeps B

A() >a> Revoke(a) >> (Commit(a) ; "refused")
--keeps
--! 2:23: the settlement did not go through: the pledge of call 1 has been revoked
--> "refused"

-- The result as JSON.
{. t = (1, signal), d = 1.50, i = Infinity, s = Some("x"), f = abs .}
--keeps
--> {"t":[1,null],"d":1.50,"i":"Infinity","s":{"Some":["x"]},"f":"<site abs>"}

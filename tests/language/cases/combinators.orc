1 | 2 | 3
--> 1
--> 2
--> 3

(1 | 2) >x> (x | x * 10)
--> 1
--> 10
--> 2
--> 20

x + y <x< (timer(2, 1) | timer(1, 2)) <y< 10
--> 12

-- The later variable is the outer one.
x <x< y + 1 <y< 1
--> 2

x | 1 <x< timer(1, 2)
--> 1
--> 2

1 << Println("both sides run")
--> both sides run
--> 1

x <x< (timer(1, 1) | timer(2) >> Println("pruned"))
--> 1

stop ; 1 ; 2
--> 1

(1 | 2 ; 3) >x> x
--> 1
--> 2

timer(5) >> stop ; Rtime()
--> 5

-- The left side halts only when its clones have.
(stop <x< timer(5)) ; Rtime()
--> 5

(x <x< stop) ; "halted"
--> "halted"

-- A call halts as soon as any argument does.
val slow = timer(9, 1)
val none = timer(2) >> stop
slow + none ; Rtime()
--> 2

x + y where x :∈ 1, y :in 2
--> 3

{a * b where (a, b) :in (1, 2, 3) | (4, 5)} >> θ
--> 20

let(z) where z :in x + 1
             x :in 1
--> 2

(x where x :in 1, 2)
--> (1, 2)

val where = 1
val site = 2
val in = [3]
where + site : 4:in
--> [3, 4, 3]

1 >> θ + 1 >> it * 10
--> 20

1 >> (2 >> θ | θ)
--> 2
--> 1

(1, 2) >(a, _)> θ
--> (1, 2)

val it = "mine"
1 >> it
--> "mine"

θ
--> signal

5 >> lambda() = θ
--> <function>

1 >> (θ >n> Ift(n <: 8) >> n * 2) >*> θ
--> 1
--> 2
--> 4
--> 8

0 >> (θ >0> 1) >*> (θ >1> 2) >*> θ
--> 0
--> 1
--> 2

let(timer(1) >*> (Ift(Rtime() = 3) >> Rtime()))
--> 3

timer(3) >> timer(4) >> Rtime()
--> 7

timer(2, "b") | timer(1, "a") | timer(2, "c") | timer(0, "now") | timer(-5, "overdue") | timer(Infinity)
--> "now"
--> "overdue"
--> "a"
--> "b"
--> "c"

if 1 :> 2 then "a" else if stop then "b" else "c"

if false then 1 else if true then 2 else 3 | 4
--> 2

input.city | input.id + 1 | input.none
--> "Lisbon"
--> 12345678901234567891
--> null

let() | let(1) | let(1, 2) | Signal() | Fail()
--> signal
--> 1
--> (1, 2)
--> signal

fst((1, 2)) | fst(3, 4, 5) | snd((6, 7)) | snd(8, 9) | (1, 2, 3)(2)
--> 1
--> 3
--> 7
--> 9
--> 3

Apply((+), 1, 2) | Apply(lambda(x) = x, 4) | Min(3, Infinity, 2.5) | Max("a", "b") | Min([4, 2])
--> 3
--> 4
--> 2.5
--> "b"
--> 2

Interrupt.get() >> Rtime() | timer(4) >> Interrupt.set() >> Interrupt.get()
--> signal
--> 4

def rotate(θ, r) = r >x> x * θ
rotate(2, 10)
--> 20

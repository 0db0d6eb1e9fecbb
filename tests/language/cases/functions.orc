def first(x, _) = x
first(1, stop) | first(2, timer(100) >> stop)
--> 1
--> 2

def f(0, _) = "zero"
def f(_, 0) = "second"
def f(_, _) = "other"
f(0, stop) | f(stop, 0) | f(1, 1)
--> "zero"
--> "second"
--> "other"

-- A halted argument fails the clause, though another is still to come.
def f(0, 0) = "never"
def f(_, _) = Rtime()
f(timer(9, 0), timer(2) >> stop)
--> 2

def sign(n) if (n <: 0) = -1
def sign(n) if (stop) = 7
def sign(0) = 0
def sign(_) = 1
map(sign, [-5, 0, 5])
--> [-1, 0, 1]

def only(1) = 1
only(2) ; "no clause"
--> "no clause"

val late = timer(5, 1)
def f() = Println("called at " + Rtime()) >> late
def g() = f()
g() | g >> "a value at " + Rtime()
--> called at 0
--> 1
--> "a value at 5"

def adder(n) = lambda(x) = x + n
val add2 = adder(2)
timer(1) >> add2(3) | adder(1)(1)
--> 2
--> 5

val x = 1
def f() = x
val x = 2
f() + x
--> 3

def (+)(a, b) = a * b
def (0-)(a) = "minus" #
(3 + 4, -(1), foldl((-), 10, [1, 2]))
--> (12, "minus", 7)

-- A program's names do not reach into the library.
def reverse(_) = "mine"
map(lambda(x) = x + 1, [1, 2])
--> [2, 3]

def twice[T](lambda(T) :: T, T) :: T
def twice[T](f :: lambda(T) :: T, x :: T) :: T = f(f(x))
type Pair[A] = (A, {. a :: List[A] .})
twice[Integer](lambda[U](n :: Integer) :: Integer = n * 2, 1) :!: Top
--> 4

val größe' = 2
val 名前 = 3
größe' * 名前
--> 6

val r = {. apply = lambda(x) = x + 1, other = 1 .}
r(1) | {. apply = r .}(2)
--> 2
--> 3

val Noisy = MakeSite(lambda(n) = n | timer(5) >> Println("goes on") >> 0)
let(Noisy(1))
--> 1
--> goes on

val Slow = MakeSite(lambda() = timer(5) >> Println("not pruned"))
let(Slow() | timer(1, "timed out"))
--> "timed out"
--> not pruned

MakeSite(lambda(x) = "strict")(stop) ; MakeSite(lambda() = timer(1) >> stop)() ; "both halt"
--> "both halt"

def class Account(opening) =
  val balance = Ref(opening)
  def deposit(n) = balance := balance? + n >> balance?
  def deposits(a, b) = deposit(a) >> deposit(b) | timer(9, "second value")
  timer(3) >> Println("goal runs") >> "dropped"
val account = Account(10)
timer(1) >> account.deposits(1, 2)
--> 13
--> goal runs

curry((+))(1)(2) | uncurry(curry((*)))(2, 3) | flip((-))(1, 5) | constant(7)() | compose(abs, (0-))(8)
--> 3
--> 6
--> 4
--> 7
--> 8

def three(a, b, c) = a + b + c
uncurry3(curry3(three))(1, 2, 3) | defer(abs, -1)() | defer2((+), 1, 1)() | ignore(constant(3))(0) | ignore2(constant(4))(0, 0)
--> 6
--> 1
--> 2
--> 3
--> 4

while(lambda(n) = n <: 5, lambda(n) = n * 2)(1)
--> 1
--> 2
--> 4

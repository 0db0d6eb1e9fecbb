-- Phase synchronisation (lectures) of M * f and N * g. M is three times as quick as N, yet neither
-- begins a phase before both have ended the last. They fall silent after three phases.
def M(k) = Ift(k <: 3) >> timer(10, k + 1)
def N(k) = Ift(k <: 3) >> timer(30, k + 1)
def f(k) = timer(1, "f in phase " + k)
def g(k) = timer(2, "g in phase " + k)

let(1, 1) >> { let(x, y) where x :∈ M(fst(θ)), y :∈ N(snd(θ)) }
  >*> { fst(θ) >> f(θ) | snd(θ) >> g(θ) }
--> "f in phase 1"
--> "g in phase 1"
--> "f in phase 2"
--> "g in phase 2"
--> "f in phase 3"
--> "g in phase 3"

{- The standard library. `primitive` names a site that the engine implements; a name that starts with
   `_` is hidden from programs.

   Whatever stands left of `>>` is kept, so these definitions bind with `val` and patterns, and wait
   with `_look(x) >>`, which keeps nothing. -}

primitive (+), (-), (0-), (*), (/), (%), (**), (:), (=), (/=), (<:), (:>), (<=), (>=), (&&), (||), (~)
primitive let, Let, Signal, Fail, Ift, Iff, Error, fst, snd, Min, Max, min, max, Apply, Infinity, _look
primitive abs, signum, Floor, Ceil, sqrt, round, roundEven
primitive field, keys, values, entries, fromEntries, hasField
primitive Random, URandom, UUID
primitive Commit, Revoke, Receive, Interrupt, Site, MakeSite, random

type Option = Some(_) | None()

def curry(f) = lambda(x) = lambda(y) = f(x, y)
def curry3(f) = lambda(x) = lambda(y) = lambda(z) = f(x, y, z)
def uncurry(f) = lambda(x, y) = f(x)(y)
def uncurry3(f) = lambda(x, y, z) = f(x)(y)(z)
def flip(f) = lambda(x, y) = f(y, x)
def constant(x) = lambda() = x
def defer(f, x) = lambda() = f(x)
def defer2(f, x, y) = lambda() = f(x, y)
def ignore(f) = lambda(_) = f()
def ignore2(f) = lambda(_, _) = f()
def compose(f, g) = lambda(x) = f(g(x))

def while(test, step) =
  def from(x) = if test(x) then (x | step(x) >next> from(next)) else stop
  from

-- Each call starts from the caller's path, so a long poll holds on to nothing.
def repeat(thunk) = _withPath(signal) >start> _repeat(thunk, start)
def _repeat(thunk, start) = thunk() >x> (x | _backTo(start) >> _repeat(thunk, start))

-- Binding power (lectures): >> and iteration bind alike, and tighter than |. Each step of the iteration
-- has two ways on, and each way shortens the string that it is given until nothing is left.
def G(s) = timer(1, s)
def M(s) = Ift(s.length() >= 2) >> timer(10, s.substring(2, s.length()))
def R(s) = Ift(s.length() >= 3) >> timer(25, s.substring(1, s.length()))
def S(s) = "[" + s + "]"

G("abc") >> { M(θ) | R(θ) >> G(θ) } >*> S(θ)
--> "[abc]"
--> "[c]"
--> "[bc]"
--> "[]"

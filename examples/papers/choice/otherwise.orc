-- The otherwise combinator (token semantics): the right side runs only if the left halts in silence.
def Answers() = timer(10, "an answer")
def Declines() = timer(20) >> stop

{ Answers() ; "not needed" } | { Declines() ; Declines() ; "a fallback" }
--> "an answer"
--> "a fallback"

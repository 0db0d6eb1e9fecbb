-- Four requests, one time unit apart (lectures).
val unit = 10
def M(n) = timer(5, "answer " + n)

M(0) | timer(unit) >> M(1) | timer(2 * unit) >> M(2) | timer(3 * unit) >> M(3)
--> "answer 0"
--> "answer 1"
--> "answer 2"
--> "answer 3"

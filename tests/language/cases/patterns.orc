(1 | "a" | true | signal | null | -2.5) >x> (x >1.0> "one" | x >"a"> "a" | x >true> "t" | x >signal> "s" | x >null> "n" | x >-2.5> "m")
--> "one"
--> "a"
--> "t"
--> "s"
--> "n"
--> "m"

([] | [1] | [1, 2] | [1, 2, 3] | (1, 2)) >[a, b]> a + b
--> 3

[1, 2, 3] >a:b:rest as all> (a, b, rest, all)
--> (1, 2, [3], [1, 2, 3])

({. a = 1, b = 2 .} | {. b = 3 .} | 4) >{. a = x .}> x
--> 1

val (a, [b, _], {. c = c .}) = (1, [2, 0], {. c = 3 .})
a + b + c
--> 6

x <(2, x)< (1, "ignored") | timer(1, (2, "taken"))
--> "taken"

val (a, b) = 1
a ; "no match"
--> "no match"

type Tree = Leaf() | Node(_, _, _)
def size(Leaf()) = 0
def size(Node(left, _, right)) = size(left) + 1 + size(right)
val tree = Node(Leaf(), "a", Node(Leaf(), "b", Leaf()))
timer(1) >> (size(tree), tree)
--> (2, Node(Leaf(), "a", Node(Leaf(), "b", Leaf())))

(Some((1, 2)) | None() | (1, 2)) >Some((a, b))> a + b
--> 3

Some(1) = Some(1.0) | Some(1) = None() | (1, [2]) = (1, [2]) | {. a = 1, b = 2 .} = {. b = 2, a = 1 .} | [1] = (1, 1)
--> true
--> false
--> true
--> true
--> false

val Even = {. unapply = lambda(n) = Ift(n % 2 = 0) >> n / 2 .}
def half(Even(n)) = n
def half(_) = "odd"
half(6) | half(7)
--> 3
--> "odd"

-- Each view is a match.
val Either = {. unapply = lambda((a, b)) = a | b .} #
(1, 2) >Either(x)> x
--> 1
--> 2

{. a = 1, b = 2 .} + {. c = 3, a = 4 .} | {. .} | {. "odd key" = 1, type = 2 .}
--> {. a = 4, b = 2, c = 3 .}
--> {.  .}
--> {. "odd key" = 1, type = 2 .}

val r = {. b = 1, a = 2 .}
keys(r) | values(r) | entries(r) | fromEntries(entries(r)) = r | hasField(r, "c") | field(r, "a")
--> ["b", "a"]
--> [1, 2]
--> [("b", 1), ("a", 2)]
--> true
--> false
--> 2

val big = fromEntries(map(lambda(i) = ("k" + i % 40, i), range(0, 100)))
timer(1) >> (big.k7, big.k39, length(keys(big)), hasField(big, "k40"))
--> (87, 79, 40, false)

val xs = [3, 1, 2]
head(xs) | tail(xs) | init(xs) | last(xs) | empty(xs) | length(xs) | index(xs, 1) | reverse(xs) | member(2.0, xs)
--> 3
--> [1, 2]
--> [3, 1]
--> 2
--> false
--> 3
--> 1
--> [2, 1, 3]
--> true

head([]) | tail([]) | init([]) | last([]) | index([1], 1) | take(2, [1]) | drop(2, [1]) | minimum([]) ; "all halt"
--> "all halt"

take(2, [1, 2, 3]) | drop(2, [1, 2, 3]) | append([1], [2]) | [1] + [2] | concat([[1], [], [2, 3]])
--> [1, 2]
--> [3]
--> [1, 2]
--> [1, 2]
--> [1, 2, 3]

-- The items overlap in time, and stay in order.
map(lambda(n) = timer(n, n), [5, 1, 3]) >xs> (xs, Rtime())
--> ([5, 1, 3], 5)

filter(lambda(n) = timer(n, n :> 1), [5, 1, 3]) >xs> (xs, Rtime())
--> ([5, 3], 5)

foldl((-), 10, [1, 2]) | foldr((-), 10, [1, 2]) | foldl1((-), [5, 2, 1]) | foldr1((-), [5, 2, 1])
--> 7
--> 9
--> 2
--> 4

afold((+), ["a", "b", "c", "d", "e"]) | cfold((+), [1, 2, 3, 4]) | cfold((+), [7]) | afold((+), [])
--> "abcde"
--> 10
--> 7

zip([1, 2, 3], ["a", "b"]) | unzip([(1, "a"), (2, "b")]) | zipWith((*), [1, 2], [3, 4])
--> [(1, "a"), (2, "b")]
--> ([1, 2], ["a", "b"])
--> [3, 8]

sort([3, 1.5, 2]) | sort(["b", "B", "a"]) | sortBy((:>), [1, 3, 2]) | sortUnique([2, 1, 2]) | sort([(2, "a"), (1, "b")])
--> [1.5, 2, 3]
--> ["B", "a", "b"]
--> [3, 2, 1]
--> [1, 2]
--> [(1, "b"), (2, "a")]

-- Sorting is stable.
def less((a, _), (b, _)) = a <: b
def same((a, _), (b, _)) = a = b
val pairs = [(2, "a"), (1, "b"), (2, "c"), (1, "d")]
sortBy(less, pairs) | sortUniqueBy(same, less, pairs)
--> [(1, "b"), (1, "d"), (2, "a"), (2, "c")]
--> [(1, "b"), (2, "a")]

merge([1, 3], [2, 3]) | mergeUnique([1, 3], [2, 3]) | mergeBy((:>), [3, 1], [2]) | mergeUniqueBy((=), (:>), [2], [2, 1])
--> [1, 2, 3, 3]
--> [1, 2, 3]
--> [3, 2, 1]
--> [2, 1]

group([(1, "a"), (1, "b"), (2, "c"), (1, "d")]) | groupBy(lambda(a, b) = a % 2 = b % 2, [(1, "a"), (3, "b")]) | group([])
--> [(1, ["a", "b"]), (2, ["c"]), (1, ["d"])]
--> [(1, ["a", "b"])]
--> []

range(1, 4) | range(3, 3) | rangeBy(0, 1, 0.5) | sum([1, 2.5]) | product([]) | minimum([2, 1]) | maximum([2, 1])
--> [1, 2, 3]
--> []
--> [0, 0.5]
--> 3.5
--> 1
--> 1
--> 2

def big(n) = n :> 1
any(big, [1, 2]) | any(big, []) | all(big, [1, 2]) | all(big, []) | and([true, false]) | or([false, true])
--> true
--> false
--> false
--> true
--> false
--> true

any(lambda(n) = timer(n, true), [9, 2]) >> Rtime()
--> 2

minBy(abs, [-3, 2, -2]) | maxBy(abs, [-3, 2, 3]) | each([1, 2])
--> 2
--> -3
--> 1
--> 2

sort([1, "a"]) | minBy(abs, []) | 1 : 2 | rangeBy(0, 5, 0) | take(-1, [])
--! 1:1: cannot order
--! 1:18: minBy needs a list that is not empty
--! 1:37: `:` needs a list, not the number 2
--! 1:43: `rangeBy` needs a step above zero
--! 1:62: `take` needs an integer that is not negative

any(lambda(x) = Ift(x :> 1) >> false, [1, 2]) ; any(lambda(x) = Ift(x :> 1) >> true, [1, 2])
--> true

map([1], abs) | sum((1, 2)) | each(null) | minBy([1], abs) | foldl([1], 0, (+))
--! 1:1: `map` needs a list, not <site abs>
--! 1:17: `sum` needs a list, not the tuple (1, 2)
--! 1:31: `each` needs a list
--! 1:44: `minBy` needs a list
--! 1:62: `foldl` needs a list

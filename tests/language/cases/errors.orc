1 == 1
--! 1:3: Orc has no `==`: test equality with `=`

1 != 2
--! 1:3: Orc has no `!=`: write `/=`

if 1 < 2 then 1 else 2
--! 1:6: `<` starts the combinator `f <x< g`; for "less than" write `<:`

val a = 1
Ift(a > (a + 1))
--! 2:7: `>` starts the combinator `f >x> g`; for "greater than" write `:>`

val a = 1
a < a + 1
--! 2:3: `<` starts the combinator

{a: 1}
--! 1:1: a record is written `{. a = 1, b = 2 .}`

{"a": [1]}
--! 1:1: a record is written

{a: 1 + 1, b: 2}
--! 1:1: a record is written

{price: 1 + 1}
--! 1:2: unknown name `price`; a record is written

{. a: 1 .}
--! 1:5: expected `=` after the key

val price = 1
prcie
--! 2:1: unknown name `prcie`; did you mean `price`?

println(1)
--! 1:1: unknown name `println`; did you mean `Println`?

Hotel(1)
--! 1:1: unknown name `Hotel`; if it is a site, declare it with `site Hotel`

Println(“hi”)
--! 1:9: a curly quote

"hi”
--! 1:4: a curly quote cannot close a string

1 – 2
--! 1:3: a typographic dash

val x = abs
(1, 2)
--! 2:1: this line continues the declaration before it

if (true) >> 1
--! 1:15: expected `then` after the condition (the papers' site `if(b)` is `Ift(b)` here)

if true then 1
--! 1:15: expected `else`

1 = 2 = 3
--! 1:7: `=` cannot follow `=` without brackets

[1, 2][0]
--! 1:7: expected a combinator (`>>`, `|`, `<<`, `;`) or the end of the program, but found `[`; for an item

f(1, (2
--! 1:6: this `(` is never closed

1 {- {- -}
--! 1:3: this comment is never closed

def f(x) = 1
def f(x, y) = 2
f(1)
--! 2:5: every clause of `f` needs the same number of parameters

def f(x, x) = 1
f(1, 1)
--! 1:10: `x` is bound twice

1 >> x where x = 1
--! 1:8: expected a combinator (`>>`, `|`, `<<`, `;`) or the end of the program, but found `where`; write `f where x :in g`

"\u{110000}"
--! 1:2: this escape is not a Unicode character

import class Map = "java.util.HashMap"
1
--! 1:1: Java classes, sites and types are out of scope

Vclock(1)
--! 1:1: `Vclock`: virtual clocks are out of scope

ReadXML("<a/>")
--! 1:1: `ReadXML`: XML is out of scope

include "other.inc"
1
--! 1:1: `include` is refused here

-- At run time a call halts, and the rest goes on.
1 + true | {. price = 1 .}.prize | 5(1) | Ift(1) | "still here"
--! 1:3: `+` needs a number, not true
--! 1:28: the record {. price = 1 .} has no field `prize`; did you mean `price`?
--! 1:36: the number 5 cannot be called
--! 1:43: `Ift` needs true or false, not the number 1
--> "still here"

def f(x) = x
f(1, 2) | abs() | Some() | (if 1 then 2 else 3) | Error("mine")
--! 2:1: `f` takes 1 argument, not 2
--! 2:11: `abs` takes 1 argument, not 0
--! 2:19: `Some` takes 1 argument, not 0
--! 2:32: a condition must be true or false, not the number 1
--! 2:51: mine

-- A fault inside the library is blamed on the line that called it.
val total =
  timer(1) >> sum([1, true])
total | map(5, [1]) | 5?
--! 3:9: the number 5 cannot be called
--! 3:24: the number 5 has no field `read`
--! 2:15: `+` needs a number

map(lambda(x) =
  x / 0, [1])
--! 2:5: division by zero

val x = 1;
val y = 2;
x + y
--! 1:10: `;` means "otherwise"

x = 1
x + 1
--! 1:1: `=` compares; declare a variable with `val x = ...`

let x = 1
--! 1:5: expected a combinator (`>>`, `|`, `<<`, `;`) or the end of the program, but found `x`; a variable is declared with `val

site Hotel = http://localhost
--! 1:18: a URL needs quotes

# comment
--! 1:1: expected an expression, but found `#`; a comment starts with `--`

<a>b</a>
--! 1:1: expected an expression, but found `<`; XML is out of scope

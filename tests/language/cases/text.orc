"a\tb\n\"\\" | "\u00e9\u{1F600 41}\ud83d\ude00" | Println("bare " + "x" + 1.5 + [1, "y"] + signal)
--> "a\tb\n\"\\"
--> "é😀A😀"
--> bare x1.5[1, "y"]signal
--> signal

Print("a") >> Print(1) >> Println() >> stop
--> a1

val s = "héllo wörld"
s.length() | s.substring(1, 4) | s.substring(6) | s.indexOf("ö") | s.indexOf("l", 4) | s.lastIndexOf("l") | s.indexOf("z") | s.charAt(1)
--> 11
--> "éll"
--> "wörld"
--> 7
--> 9
--> 9
--> -1
--> "é"

val s = "Straße"
s.toUpperCase() | toLowerCase("ÉA") | s.contains("aß") | s.startsWith("St") | s.endsWith("x") | s.isEmpty() | s.equalsIgnoreCase("sTRAßE")
--> "STRASSE"
--> "éa"
--> true
--> true
--> false
--> false
--> true

split("a,b,,c", ",") | "".split(",") | joinWith("-", [1, "b"]) | ", ".join(["x", "y"]) | replace("a.b.c", ".", "..") | trim(" \t a b\n") | trim("  ")
--> ["a", "b", "", "c"]
--> [""]
--> "1-b"
--> "x, y"
--> "a..b..c"
--> "a b"
--> ""

lines("a\r\nb\n\nc\n") | unlines(["a", "b"]) | words("  a  b\tc ") | unwords(["a", "b"]) | characters("añb")
--> ["a", "b", "", "c"]
--> "a\nb\n"
--> ["a", "b", "c"]
--> "a b"
--> ["a", "ñ", "b"]

val value = (1, [-2.50, "a\n"], {. k = true, "a b" = signal .})
Read(Write(value)) = value | WriteJSON(value) | WriteJSON(Some(null))
--> true
--> "[1,[-2.50,\"a\\n\"],{\"k\":true,\"a b\":null}]"
--> "{\"Some\":[null]}"

ReadJSON("{\"n\": 123456789012345678901234567890.10, \"l\": [null], \"n2\": 1E400}")
--> {. n = 123456789012345678901234567890.10, l = [null], n2 = 1e400 .}

val upper = "abc".toUpperCase
timer(1) >> upper()
--> "ABC"

"abc".substring(2, 9) | ReadJSON("{") | Read("f(1)") | WriteJSON(abs) | "abc".lenght()
--! 1:1: `substring` needs an index
--! 1:25: `ReadJSON`: not JSON: it ends too early
--! 1:41: Read takes only literals
--! 1:56: <site abs> cannot be written as JSON
--! 1:79: the string "abc" has no field `lenght`; did you mean `length`?

"abab".lastIndexOf("ab", 1) | "abab".startsWith("ba", 1) | "ab".indexOf("a", -1) | "a".compareToIgnoreCase("B") | "ab".toCharArray()(1)? | split("a\\sb", "\\s") | "a b".split("\\s+")
--> 0
--> true
--> 0
--> -1
--> "b"
--> ["a", "b"]
--> ["a", "b"]

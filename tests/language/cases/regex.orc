"abc".matches("a.c") | "abcd".matches("a.c") | "ab".matches("a|ab") | "é😀".matches("..") | "".matches("") | "ab\n".matches("ab") | "É".matches("(?i)é")
--> true
--> false
--> true
--> true
--> true
--> false
--> true

"a1b22".replaceAll("[0-9]+", "-") | "a1b22".replaceFirst("[0-9]+", "-") | "ab".replaceAll("x", "-") | "aaa".replaceAll("^a", "") | "a\u0000b".replaceAll("\u0000", " ")
--> "a-b-"
--> "a-b22"
--> "ab"
--> "aa"
--> "a b"

"añ".replaceAll("", "-") | "baac".replaceAll("a*", "-") | "1234567".replaceAll("(?<=\\d)(?=(\\d{3})+$)", ",")
--> "-a-ñ-"
--> "-b--c-"
--> "1,234,567"

"ab".replaceAll("(a)(?<last>b)", "${last}$1$0") | "ab".replaceAll("(a)|(b)", "[$2]") | "a".replaceAll("(a)", "$10") | "5".replaceAll("\\d", "\\$$0\\\\")
--> "baab"
--> "[][b]"
--> "a0"
--> "$5\\"

"a, b,c,".split(",\\s*") | "a.b".split(".") | "a|b".split("|") | "camelCase".split("(?=[A-Z])") | "ab".split("x*") | "".split(" +") | split("a. bc d", ". ")
--> ["a", "b", "c", ""]
--> ["a", "b"]
--> ["a", "b"]
--> ["camel", "Case"]
--> ["a", "b"]
--> [""]
--> ["a", "bc d"]

"a".matches("(a")
--! 1:1: `matches` cannot use the string "(a" as a regular expression: missing closing parenthesis

"a".replaceAll("a", "$") | "a".replaceAll("a", "$1") | "a".replaceAll("a", "${x}") | "a".replaceAll("a", "${x")
--! 1:1: `replaceAll` needs a replacement in which each `$` names a group
--! 1:28: `replaceAll` needs a replacement
--! 1:56: `replaceAll` needs a replacement
--! 1:86: `replaceAll` needs a replacement

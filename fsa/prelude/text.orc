-- Text. Strings have methods too, such as `s.length()` and `s.split(",")`.

primitive Print, Println, Read, Write, ReadJSON, WriteJSON, lines, words, characters, split, joinWith

def unlines(items) = joinWith("", map(lambda(line) = line + "\n", items))
def unwords(items) = joinWith(" ", items)

def replace(text, old, new) = text.replace(old, new)
def trim(text) = text.trim()
def toUpperCase(text) = text.toUpperCase()
def toLowerCase(text) = text.toLowerCase()

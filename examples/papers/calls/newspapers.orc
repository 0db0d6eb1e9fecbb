-- The three combinators (deterministic Orc): mail one paper, then both, then whichever comes first.
def CNN() = timer(20, "CNN")
def BBC() = timer(10, "BBC")
def Email(address, paper) = timer(5, paper + " to " + address)
def MailOnce(address) = Email(address, m) where m :∈ CNN() | BBC()

  CNN() >m> Email("a", m)
| timer(30) >> (CNN() | BBC()) >m> Email("b", m)
| timer(60) >> MailOnce("c")
--> "CNN to a"
--> "BBC to b"
--> "CNN to b"
--> "BBC to c"

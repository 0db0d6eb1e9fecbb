-- Ticker (deterministic Orc): mail the first paper, wait, and do it again. It publishes nothing and
-- never ends, so a timer prunes it.
def CNN() = timer(20, "CNN")
def BBC() = timer(10, "BBC")
def Email(address, paper) = Println(paper + " to " + address)

def MailOnce(address) = Email(address, m) where m :∈ CNN() | BBC()
def Ticker(address, t) = MailOnce(address) >> Rtimer(t) >> Ticker(address, t)

z where z :∈ Ticker("a", 30) | timer(110, "stopped")
--> BBC to a
--> BBC to a
--> BBC to a
--> "stopped"

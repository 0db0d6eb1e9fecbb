-- A general statement (lectures). A definition may use the variables that are defined after it, and may
-- have a `where` of its own.
def M(a) = timer(10, "M" + a)
def N(a) = timer(15, "N" + a)
def R(a) = timer(40, "R" + a)
def S() = timer(10, "S")

{ M(x) | N(y) } >first> M(y) >second> (first, second)
  where
    x :∈ R(y) | N(y),
    y :∈ { R("") | N(t) where t :∈ S() }
--> ("NNS", "MNS")
--> ("MNNS", "MNS")

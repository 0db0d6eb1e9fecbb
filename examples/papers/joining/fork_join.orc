-- Fork-join (lectures, deterministic Orc, timed traces): both sites are called at once, and the call
-- that names them waits for both.
def A() = timer(40, 320)
def B() = timer(30, 280)

  { let(u, v) where u :∈ A(), v :∈ B() }
| timer(10) >> Min(A(), B())
| { z where z :∈ { fst(true, x) where x :∈ timer(10) } | { fst(false, x) where x :∈ timer(20) } }
--> true
--> (320, 280)
--> 280

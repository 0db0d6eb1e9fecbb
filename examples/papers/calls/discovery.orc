-- Discovery (lectures). One site finds another, and Apply calls what it found.
-- For a real service, the directory would answer with a URL, and Site(url) would make a site of it.
def Directory("double") = timer(10, lambda(n) = 2 * n)
def Directory("square") = timer(20, lambda(n) = n * n)

Apply(Directory("double"), 7) | Apply(Directory("square"), 7)
--> 14
--> 49

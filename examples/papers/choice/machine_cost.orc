-- The cost of a machine (lectures): take the first quote for each of two parts, and add 20%.
def U1() = timer(30, 100)
def U2() = timer(10, 110)
def V1() = timer(20, 40)
def V2() = timer(50, 35)

{ (u + v) * 1.2 where u :∈ U1() | U2(), v :∈ V1() | V2() }
--> 180.0

-- Eight sites at once, for timing a search: time troth verify bench/parallel.orc

site A
site B
site C
site D
site E
site F
site G
site H

A() + B() + C() + D() + E() + F() + G() + H()

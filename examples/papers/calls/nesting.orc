-- Nested calls (lectures). An argument is evaluated first, and its value is piped into the call.
def News(day) = timer(10, "the news of " + day)
def Email(address, text) = timer(10, address + " got " + text)

-- Each professor strikes out the hours that she cannot make.
def freeAmong(free, hours) = timer(20, filter(lambda(hour) = member(hour, free), hours))
def M(hours) = freeAmong([9, 11, 14, 16], hours)
def N(hours) = freeAmong([10, 11, 14, 16], hours)
def R(hours) = freeAmong([9, 10, 11, 14], hours)

Email("a", News("Monday")) | M(N(R(range(9, 17))))
--> "a got the news of Monday"
--> [11, 14]

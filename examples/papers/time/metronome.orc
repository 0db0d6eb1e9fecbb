-- Metronome and RepeatQuery (deterministic Orc): a signal every time unit, and a query on each signal.
-- Both go on for ever, so takePubs ends them.
def Metronome() = Signal() | Rtimer(10) >> Metronome()

val readings = Channel()
def Query() = readings.get()
def Accept(x) = Ift(x % 2 = 0) >> x
def RepeatQuery() = Metronome() >> Query() >x> Accept(x)

seqMap(readings.put, [3, 4, 7, 9, 10, 12, 14]) >> takePubs(3, RepeatQuery)
--> 4
--> 10
--> 12

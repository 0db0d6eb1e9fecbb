-- A local object (lectures): call three sites, and go on once two have answered.
def class Count() =
  val state = Counter(0)
  -- Silent until the state reaches 2.
  def incr() = state.inc() >> Ift(state.value() >= 2)
  stop

def answer(name, delay) = timer(delay) >> Println(name + " answered")
val count = Count()

c >> "two have answered"
  where c :∈ answer("M", 30) >> count.incr()
           | answer("N", 90) >> count.incr()
           | answer("R", 10) >> count.incr()
--> R answered
--> M answered
--> "two have answered"

#include "tests/properties/generators/programs.h"

namespace troth::test {
namespace {

constexpr const char* kDeclarations = R"(site A  site B  site C
type Tree = Leaf() | Node(_, _)
val ref = Ref(1)  val cell = Cell()  val lock = Semaphore(1)  val busy = Counter(1)
val queue = Channel()  val pipe = BoundedChannel(1)  val book = Dictionary()  val row = Array(2)
)";

// In a form, `@` is any expression, `$` a variable or a number, and `%` a number. X, Y and F are new
// names; `&` is an expression that may use X and Y, and `!` one that may call F.
const std::vector<std::string_view> kTerms{"$",
                                           "$",
                                           "A()",
                                           "A($)",
                                           "B($)",
                                           "B($, $)",
                                           "C($)",
                                           "C()",
                                           "A($)",
                                           "B()",
                                           "timer(%, $)",
                                           "timer(% * 9, $)",
                                           "Receive(\"go\")",
                                           "(Interrupt.get() >> $)",
                                           "(ref?)",
                                           "(ref := A($) >> $)",
                                           "(cell? | cell := B() >> stop)",
                                           "(queue.put(C($)) >> queue.get())",
                                           "(queue.getD() ; $)",
                                           "(pipe.put($) >> $)",
                                           "(book.k? | book.k := A() >> $)",
                                           "Random(9)",
                                           "Rtime()",
                                           "input.n",
                                           "(θ >> $)",
                                           "($ * 1.50)",
                                           "(2 ** 70 + $)"};

const std::vector<std::string_view> kForms{
    // Combinators
    "@ | @", "@ | @", "@ >> @", "@ >X> $ >Y> &", "@ >X> @ >Y> &", "& <X< @ <Y< @", "& where X :in @, Y :∈ @",
    "@ ; @", "@ >> stop ; @", "@ << @", "(timer(1 + %) >> @) >*> @", "val X = @ val Y = @ # &",
    "if @ <: @ then @ else @", "Ift(@ :> 2) >> @ ; @", "@ + @", "A(@)", "B(@, @)", "Min(@, @)", "fst(@, @)",
    // Functions and patterns
    "def F(X) = $ >Y> & # !", "def F(0) = @ def F(X) if (X :> 4) = X >Y> & def F(_) = @ # !",
    "def F(X, Y) if (X :> 0) = & >> F(X - 1, Y) + 1 def F(_, Y) = Y # F(2, @)",
    "def F(X) = F(X) + 1 # @ >> F(0) | @", "def F() = F() # X <X< (F() | @)",
    "val F = lambda(X) = (@ >Y> &) # !", "val F = MakeSite(lambda(X) = X >Y> &) # !",
    "val F = {. apply = lambda(X) = X >Y> & .} # !", "(@, @) >(X, Y)> &", "val [X, Y] = [@, @] # &",
    "& <X:Y:_< ([] | [@, @])", "{. a = @, b = @ .} + {. c = 1 .} >{. a = X, b = _ as Y .}> &",
    "(Leaf() | Node(@, @)) >Node(X, Y)> &", "timeout(@, %) >Some(X)> X ; @",
    // The library
    "sum(map(lambda(X) = X >Y> &, [$, @]))", "head(sort([@, @, $]))", "minBy(lambda(X) = X >Y> &, [@, @])",
    "length(collect(lambda() = @))", "each(filter(lambda(X) = X :> 2, [@, @]))", "takePubs(2, lambda() = @)",
    "Println(\"saw \" + @) >> @", "(\"n\" + @).length()", "retry(2, %, lambda() = @)", "Error(\"no\") ; @",
    "Table(2, lambda(X) = X >Y> &)(1)", "@.missing ; @", "Site(\"http://127.0.0.1:1/d\")(@)",
    // Local objects
    "def class F(X) = val Y = @ def get() = & # @ >> stop # F($).get()", "ref := @ >> @ >> ref?",
    "queue.put(@) >> stop | queue.get()", "pipe.put(@) >> pipe.put($) >> stop | @ >> pipe.get()",
    "withLock(lock, lambda() = @) | withLock(lock, lambda() = @)",
    "busy.onZero() >> @ | @ >> busy.dec() >> stop", "row(1) := @ >> @ >> row(1)?", "@ >> queue.close() >> @",
    "@ >> Interrupt.set() >> @", "val X = Ref() # X := (X, @) >> timer(%) >> snd(X?)",
    "val X = Channel() # X.get() | @",
    // Settlements
    "val X = @ val Y = @ # Commit(X) >> &", "@ >X> Commit(X) >> @ >Y> Revoke(X) >> &",
    "Commit(@, @) >> @ ; @", "val X = A($) val Y = B(X) # (Commit(Y) | Revoke(X)) >> & ; @",
    "Revoke(@) >> @ ; @", "val X = C() # (Commit(X) | timer(%)) >> X"};

struct Scope {
  std::vector<std::string> variables;
  std::vector<std::string> functions;
};

class Generator {
 public:
  explicit Generator(Random& random) : random_(random) {}

  std::string expression(int depth, const Scope& scope) {
    if (!scope.functions.empty() && random_.one_in(8))
      return call(random_.pick(scope.functions), depth, scope);
    if (depth > 0) return "(" + fill(random_.pick(kForms), depth, scope) + ")";
    return "(" + fill(random_.pick(kTerms), 0, scope) + ")";
  }

 private:
  std::string call(const std::string& function, int depth, const Scope& scope) {
    return function + "(" + expression(depth - 1, scope) + ")";
  }

  std::string fill(std::string_view form, int depth, const Scope& scope) {
    const std::string number = std::to_string(++forms_);
    Scope binding = scope;
    binding.variables.insert(binding.variables.end(), {"x" + number, "y" + number});
    Scope calling = scope;
    calling.functions.push_back("f" + number);

    std::string text;
    for (const char c : form) {
      const int inner = depth - 1 - random_.below(2);
      switch (c) {
        case '@': text += expression(inner, scope); break;
        case '&': text += expression(inner, binding); break;
        case '!': text += call("f" + number, inner, calling) + " >> " + expression(inner, calling); break;
        case 'X': text += "x" + number; break;
        case 'Y': text += "y" + number; break;
        case 'F': text += "f" + number; break;
        case '$':
          text += scope.variables.empty() || random_.one_in(5) ? digit() : random_.pick(scope.variables);
          break;
        case '%': text += digit(); break;
        default: text += c;
      }
    }
    return text;
  }

  std::string digit() { return std::to_string(random_.below(10)); }

  Random& random_;
  int forms_ = 0;
};

}  // namespace

std::string random_program(Random& random) {
  const int depth = 2 + random.below(4);
  return kDeclarations + ("#\n" + Generator(random).expression(depth, {})) + "\n";
}

}  // namespace troth::test

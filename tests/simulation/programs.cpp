#include "tests/simulation/programs.h"

#include <stdexcept>

#include "fsa/compile.h"

namespace troth::simulation {
namespace {

// In a form, `@` is an expression, `&` one that may use x#, `#` the form's own number, `$` a site, `!` a
// site that is a program, `?` a variable, `~` a duration and `^` a small number. Every value is a list.
constexpr std::string_view kLeaves[] = {
    "$()", "$()", "$()", "$()", "$(?)", "$(?)", "$(?)", "$(?, ?)", "$(?, ?)", "?", "Receive(\"go\")",
};

constexpr std::string_view kForms[] = {
    // Races and fall-backs.
    "(@ | @)",
    "(@ | @)",
    "(@ ; @)",
    "((@ >> stop) ; @)",
    "(@ | timer(~) >> [])",
    "(@ | Interrupt.get() >> [])",
    // `>>` keeps and `val` offers.
    "(@ >x#> (& >y#> [x#, y#]))",
    "(@ >x#> (& >y#> [x#, y#]))",
    "(& <x#< @)",
    "([x#, &] where x# :in @)",
    "([$(x#), &] <x#< (@ | @))",
    "[@, @]",
    "[@, @]",
    "$(@, @)",
    // Looking is free.
    "fst(@, @)",
    "(x# <(x#, _)< (@, @))",
    "minBy(lambda(v) = length(v), [@, @])",
    "(if length(@) :> 1 then @ else @)",
    "(timer(~) >> @)",
    "timer(~, @)",
    // Loops.
    "(def loop#(n, x#) = if n = 0 then x# else (& >y> loop#(n - 1, [x#, y]))\n loop#(^, []))",
    "(def poll#(n) = if n = 0 then @ else (if length($()) >= 0 then poll#(n - 1) else stop)\n poll#(^))",
    "([0] >> (it >p> Ift(head(p) <: 2) >> $(p) >v> [head(p) + 1, p, v]) >*> last_lap(it))",
    "(spin(^ * 300) >> @)",
    // Local objects.
    "((@ >v> c#.put(v) >> stop | [c#.get(), c#.get()] | timer(~) >> c#.get()) <c#< Channel())",
    "((@ >v> r#.write(v) >> stop | timer(~) >> r#.read()) <r#< Ref())",
    "collect(lambda() = @ | @)",
    // The sites named for settlements are witnesses: see Sites::witness().
    "(Commit(x#) >> Committed(x#) >> (& >y#> [x#, y#]) <x#< @)",
    "((if Commit(x#) then & else stop) <x#< @)",
    "((if Revoking(x#) = [] then Revoke(x#) >> (if Revoked(x#) = [] then & else stop) else stop) <x#< @)",
    "((if Commit(x#) && Revoking(x#) = [] then (Revoke(x#) ; true) >> & else stop) <x#< @)",
};

// A child's pledge keeps its argument, which the child's result does not name.
constexpr std::string_view kFormsWithChildren[] = {
    "!()",
    "[!(), @]",
    "(!() | @)",
    "([x#, !(x#)] <x#< @)",
    "((if Commit(x#) then & else stop) <x#< !())",
    "((if Commit(x#) && Revoking(x#) = [] then Revoke(x#) >> & else stop) <x#< !())",
};

constexpr std::string_view kGreedyForms[] = {
    "(@ >> spin(-1) >> stop)",
    "(@ >> upto(400) >> timer(5000) >> stop)",
    "(@ >> hoard(\"0123456789\") >> stop)",
};

constexpr std::string_view kSites[] = {"Hold", "Hold", "Hold",  "Hold",  "Book",   "Book",   "Book",
                                       "Mail", "Look", "Later", "Later", "Legacy", "Legacy", "Once"};
constexpr std::string_view kDurations[] = {"1", "20", "150", "600", "1500", "4000"};

constexpr std::string_view kPreamble = R"(site Hold
site Book
site Mail
site Look
site Later
site Legacy
site Once
site Committed
site Revoking
site Revoked
def spin(n) = if n = 0 then signal else spin(n - 1)
def last_lap(p) = Ift(head(p) = 2) >> p
def hoard(text) = text + text >more> hoard(more)
)";

class Writer {
 public:
  Writer(Chance& chance, std::span<const std::string> children, bool greedy)
      : chance_(chance), children_(children), greedy_(greedy) {}

  void expression(int depth) {
    if (depth == 0 || (forms_ > 0 && chance_.one_in(4))) return fill(chance_.among(kLeaves), 0);
    if (greedy_ && chance_.one_in(6)) return fill(chance_.among(kGreedyForms), depth - 1);
    const bool with_child = !children_.empty() && chance_.one_in(3);
    fill(with_child ? chance_.among(kFormsWithChildren) : chance_.among(kForms), depth - 1);
  }

  std::string text;

 private:
  void fill(std::string_view form, int depth) {
    const std::string number = std::to_string(++forms_);
    for (size_t i = 0; i < form.size(); ++i) {
      if (form.substr(i).starts_with("&&")) {
        text += form.substr(i++, 2);
        continue;
      }
      switch (form[i]) {
        case '@': expression(depth); break;
        case '&':
          scope_.push_back("x" + number);
          expression(depth);
          scope_.pop_back();
          break;
        case '#': text += number; break;
        case '$': text += chance_.among(kSites); break;
        case '!': text += chance_.among(children_); break;
        case '?': text += scope_.empty() ? "[]" : chance_.among(scope_); break;
        case '~': text += chance_.among(kDurations); break;
        case '^': text += std::to_string(chance_.between(1, 3)); break;
        default: text += form[i];
      }
    }
  }

  Chance& chance_;
  std::span<const std::string> children_;
  bool greedy_;
  int forms_ = 0;
  std::vector<std::string> scope_;
};

}  // namespace

std::string random_program(Chance& chance, std::span<const std::string> children, bool greedy) {
  Writer writer(chance, children, greedy);
  for (const std::string& child : children) writer.text += "site " + child + "\n";
  writer.text += kPreamble;
  // Clients know when a first round is under way, and so can cancel it.
  writer.text += chance.one_in(8) ? "#\nspin(1500) >> " : "#\n";
  writer.expression(chance.pick({1, 2, 2, 3}));
  return std::move(writer.text);
}

std::string gathering_program() {
  return R"(def gather(notes) = Receive("note") >note> (if note = "end" then notes else gather(note : notes))
gather([]))";
}

runtime::ProgramRecord compile_program(const std::string& name, const std::string& source) {
  const fsa::Compilation compiled = fsa::compile(name + ".orc", source);
  if (!compiled.program) {
    throw std::runtime_error(name + " does not compile: " + compiled.diagnostics.back().message + "\n" +
                             source);
  }
  return {.name = name, .source = source, .automata = fsa::encode_program(*compiled.program)};
}

// No string in a simulation needs an escape.
std::set<std::string> names_in(std::string_view json) {
  std::set<std::string> names;
  for (size_t open = json.find('"'); open != std::string_view::npos;) {
    const size_t close = json.find('"', open + 1);
    names.emplace(json.substr(open + 1, close - open - 1));
    open = json.find('"', close + 1);
  }
  return names;
}

}  // namespace troth::simulation

// Size and depth, by counts and limits: nothing here is timed.

#include <gmock/gmock.h>

#include "fsa/compile.h"
#include "tests/language/driver.h"

namespace troth::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// `#` in the piece stands for its number.
std::string repeated(const std::string& piece, int times) {
  std::string text;
  for (int i = 1; i <= times; ++i) {
    for (const char c : piece) text += c == '#' ? std::to_string(i) : std::string(1, c);
  }
  return text;
}

struct Shape {
  const char* piece;
  const char* last;
};
constexpr Shape kShapes[] = {
    {"A(#) >x> (B(x) | A(x)) >> ", "1"},
    {"A(#) >> B(θ) | ", "1"},
    {"A(#) >*> ", "B(θ)"},
    {"A(#) ; ", "1"},
    {"A(#) + ", "1"},
    {"# : ", "[]"},
    {"val (x#, _) = A(B(#)) ", "x1"},
    {"def f#(0) = 1 def f#(n) if (n :> 0) = f1(n - 1) + A(n) ", "f1(1)"},
    {"{B(x) where x :in A(#)} >> ", "1"},
    {"if A(#) then # else ", "0"},
};

TEST(Automata, GrowLinearlyWithTheProgram) {
  const auto size = [](const Shape& shape, int times) {
    const auto program =
        fsa::compile("big.orc", "site A site B\n" + repeated(shape.piece, times) + shape.last)
            .program.value();
    size_t total = program.nodes.size() + program.automata.size() + program.variables.size();
    for (const fsa::Edge& edge : program.edges) total += 1 + edge.operands.size();
    return static_cast<double>(total);
  };
  for (const Shape& shape : kShapes) {
    const double small = size(shape, 20);
    EXPECT_NEAR(size(shape, 200) / small, 10, 1) << shape.piece;
    EXPECT_NEAR(size(shape, 2000) / small, 100, 10) << shape.piece;
  }
}

TEST(Depth, LongChainsAreNotNesting) {
  EXPECT_THAT(drive(repeated("# + ", 5000) + "0").output, ElementsAre("12502500"));
  EXPECT_THAT(drive(repeated("# >> ", 5000) + "θ").output, ElementsAre("5000"));
  EXPECT_THAT(drive(repeated("stop ; ", 5000) + "1").output, ElementsAre("1"));
  EXPECT_THAT(drive("length(" + repeated("# : ", 5000) + "[])").output, ElementsAre("5000"));
}

TEST(Depth, NestingIsRefusedByName) {
  EXPECT_THAT(drive(repeated("(", 200) + "1" + repeated(")", 200)).output, ElementsAre("1"));
  for (const char* opener :
       {"(", "[", "{. a = ", "~", "f(", "lambda() = ", "if ", "val x = ", "1 >> val x = 1 "}) {
    EXPECT_THAT(drive(repeated(opener, 20'000) + "1").errors, ElementsAre(HasSubstr("limit nesting")))
        << opener;
  }
  for (const std::string& deep :
       {"1 >" + repeated("(", 20'000), "x" + repeated(".a", 20'000), "1 :: " + repeated("List[", 20'000)}) {
    EXPECT_THAT(drive(deep).errors, ElementsAre(HasSubstr("limit nesting"))) << deep.substr(0, 20);
  }
}

TEST(Depth, DeepValuesAreComparedPrintedCheckpointedAndFreed) {
  const Observed seen = drive(R"(
    def nest(0, x) = x
    def nest(n, x) = nest(n - 1, [(x, {. n = n .})])
    val a = nest(50000, 0)
    val b = nest(50000, 0)
    timer(1) >> (a = b, Write(a).length() :> 500000))",
                              {.restores = true});
  EXPECT_THAT(seen.output, ElementsAre("(true, true)"));
}

TEST(Depth, AMillionItemsAreBuiltSortedComparedPrintedAndCheckpointed) {
  const Observed seen = drive(R"(
    val sorted = sort(reverse(range(0, 1000000)))
    timer(1) >> (sorted = range(0, 1000000), Write(sorted).length()))",
                              {.restores = true});
  EXPECT_THAT(seen.output, ElementsAre("(true, 7888890)"));
}

// Under limits that a hundredth of the iterations would break, if each left anything behind.
TEST(Loops, NeedNoMoreMemoryAsTheyGoOn) {
  const Drive tight{.limits = {.live_tokens = 200, .run_memory = 64 << 10}};
  for (const char* loop : {
           "def loop(0) = 0 def loop(n) = loop(n - 1) loop(200000)",
           "def add(a, b) = a + b def f(n, s) = if n = 0 then s - s else f(n - 1, add(s, n)) f(200000, 0)",
           "def even(0) = 0 def even(n) = n - 1 >m> odd(m) def odd(n) = stop ; even(n - 1) even(200000)",
           "200000 >> (Ift(θ :> 0) >> stop | let(θ - 1) >n> Ift(n >= 0) >> n) >*> (θ >0> 0)",
           "val c = Channel() def loop(0) = 0 def loop(n) = let(c.get() | n) >> loop(n - 1) loop(100000)",
       }) {
    const Observed seen = drive(loop, tight);
    EXPECT_THAT(seen.errors, ElementsAre()) << loop;
    EXPECT_THAT(seen.output, ElementsAre("0")) << loop;
  }
}

TEST(Loops, APollsCheckpointDoesNotGrow) {
  const auto largest = [](int polls) {
    const Observed seen = drive(
        "site A site Q def poll(n, a) = val r = Q(n) if r = 0 then a else a >> timer(5) >> poll(n - 1, a) "
        "poll(" +
            std::to_string(polls) + ", A())",
        {.mode = engine::Mode::Goal, .restores = true});
    EXPECT_THAT(seen.standing, ElementsAre("A"));
    return seen.largest_checkpoint;
  };
  EXPECT_LT(largest(2000), largest(20) + 32);
}

TEST(Limits, EachIsRefusedByName) {
  const Drive small{
      .limits = {.message_bytes = 1000, .live_tokens = 1000, .run_memory = 1 << 20, .round_steps = 100'000}};
  for (const auto& [source, limit] : std::vector<std::pair<std::string, std::string>>{
           {"def f() = f() | f() f()", "live_tokens"},
           {"def f(s) = f(s + s) f(\"a\")", "run_memory"},
           {"def f(n) = 1 + n >> f(n) >> 1 f(0) >> f(0)", "run_memory"},
           {"range(0, 10 ** 30)", "run_memory"},
           {"Array(10 ** 15)", "run_memory"},
           {"def f() = f() f()", "round_steps"},
           {"def twice(0, x) = x def twice(n, x) = twice(n - 1, (x, x)) twice(60, 1) = twice(60, 1)",
            "round_steps"},
           {"\"" + repeated("a", 60) + R"(".matches("(a|aa)+b"))", "round_steps"},
           {"\"" + repeated("a", 5000) + R"(".replaceAll("a*b|a", ""))", "round_steps"},
           {"val s = \"" + repeated("a", 2000) + R"(" s.replaceAll(".+", s.replace("a", "$0")))",
            "run_memory"},
           {"\"" + repeated("a", 3000) + "\".matches(\"(a)*|" + repeated("()", 100) + "\")", "run_memory"},
           {"\"" + repeated(repeated("a", 999) + "b", 5) + R"(".replaceAll("a{1000}", ""))", "round_steps"},
           {"\"" + repeated(repeated("a", 999) + "b", 3) + R"(".matches("(a++)b(?:\\1c|.)*+c"))",
            "round_steps"},
           {"9 ** 9 ** 9", "number_digits"},
           {"1e999999999 + 1", "number_digits"},
           {"round(1, 10 ** 9)", "number_digits"},
           {"Floor(1e999999999)", "number_digits"},
           {"site A A(range(0, 1000))", "message_bytes"},
           {"ReadJSON(\"" + repeated("[", 1000) + "\")", "nesting"},
       }) {
    const Observed seen = drive(source, small);
    EXPECT_EQ(seen.status, txn::Status::Failed) << source;
    EXPECT_THAT(seen.errors, ElementsAre(HasSubstr("limit " + limit))) << source;
  }
}

TEST(Rounds, AreFair) {
  EXPECT_THAT(drive("def loop() = loop() x <x< (loop() | 1)").output, ElementsAre("1"));
  EXPECT_THAT(drive("def spread() = spread() | spread() let(spread() | 2 - 1)").output, ElementsAre("1"));
  EXPECT_THAT(drive("def loop() = loop() def count(0) = 1 def count(n) = count(n - 1) let(loop() | loop() | "
                    "count(2000))")
                  .output,
              ElementsAre("1"));
}

}  // namespace
}  // namespace troth::test

#include "explore/tree/tree.h"

#include <gmock/gmock.h>

#include <array>

namespace troth::explore {
namespace {

using testing::HasSubstr;
using enum Comparison::Verdict;

Denotation denotation_of(const std::string& text, uint32_t depth = 8) {
  return denote("t.orc", "site M\nsite N\nsite R\nsite S\nsite A\nsite B #\n" + text, depth);
}

Tree tree_of(const std::string& text, uint32_t depth = 8) {
  Denotation denotation = denotation_of(text, depth);
  if (!denotation.tree) throw std::runtime_error(denotation.error.render());
  return std::move(*denotation.tree);
}

Comparison compared(const std::string& a, const std::string& b) {
  const Comparison forth = compare(tree_of(a), tree_of(b));
  EXPECT_EQ(forth.verdict, compare(tree_of(b), tree_of(a)).verdict) << a << " against " << b;
  return forth;
}

// Puts the three expressions in place of F, G and H.
std::string instance(const std::string& law, const std::array<std::string, 3>& expressions) {
  std::string text;
  for (const char c : law)
    text += c >= 'F' && c <= 'H' ? "(" + expressions[c - 'F'] + ")" : std::string(1, c);
  return text;
}

const std::vector<std::string> kSamples = {"M()", "stop", "let(θ) | let(θ) | N(θ)",
                                           "M() >z> (N(z) | R() >> stop)",
                                           "S(z) | S(w) where z :∈ A(w) | B(), w :∈ 3"};

TEST(Equality, KeepsEachLawOfThePaper) {
  const std::pair<const char*, const char*> laws[] = {
      {"F | stop", "F"},
      {"F | G", "G | F"},
      {"(F | G) | H", "F | (G | H)"},
      {"stop >> F", "stop"},
      {"let(θ) >> F", "F"},
      {"F >> let(θ)", "F"},
      {"(F >> G) >> H", "F >> (G >> H)"},
      {"(F | G) >> H", "F >> H | G >> H"},
      {"{(F | R(x)) >> G where x :∈ H}", "{F | R(x) where x :∈ H} >> G"},
      {"{(F >> R(x)) | G where x :∈ H}", "{F >> R(x) where x :∈ H} | G"},
      {"{{F | R(x, y) where x :∈ G} where y :∈ H}", "{{F | R(x, y) where y :∈ H} where x :∈ G}"},
      {"F >x> (G | R(x))", "F >> {G | R(y) where y :∈ let(θ)}"},
  };
  for (const auto& [left, right] : laws) {
    for (size_t f = 0; f < kSamples.size(); ++f) {
      for (size_t g = 0; g < kSamples.size(); ++g) {
        const std::array parts = {kSamples[f], kSamples[g], kSamples[(f + 2 * g + 1) % kSamples.size()]};
        EXPECT_EQ(compared(instance(left, parts), instance(right, parts)).verdict, Equal)
            << instance(left, parts);
      }
    }
  }
}

TEST(Equality, NamesTheFirstDifference) {
  const std::array<const char*, 3> cases[] = {
      {"M() | M()", "M()", "at the root, the number of calls M() is 2 in the first and 1 in the second"},
      {"M() >> stop", "stop", "at the root, the number of calls M() is 1 in the first and 0 in the second"},
      {"M() >> (N() | R())", "M() >> N() | M() >> R()", "the number of calls M() is 1 in the first and 2"},
      {"M() >> N() >> (θ | θ)", "M() >> N()", "after M() >> N(), the size is 2 in the first and 1"},
      {"M() >> (N() | R()) | M() >> stop", "M() >> N() | M() >> R()",
       "after M(), the number of calls R() is 1"},
      {"M(1)", "M(2)", "calls M(1) is 1 in the first and 0"},
      {"M() where x :∈ N()", "M()", "the number of variables is 1"},
      {"M(x) where x :∈ N()", "M(x) where x :∈ R()", "after x :∈, the number of calls N() is 1"},
      {"M(x, y) where x :∈ A(), y :∈ B()", "M(y, x) where x :∈ A(), y :∈ B()",
       "variables that do not correspond"},
      {"M(x) | M(x) where x :∈ A(), y :∈ A()", "M(x) | M(y) where x :∈ A(), y :∈ A()", "do not correspond"},
  };
  for (const auto& [first, second, difference] : cases) {
    const Comparison comparison = compared(first, second);
    EXPECT_EQ(comparison.verdict, Different) << first;
    EXPECT_THAT(comparison.detail, HasSubstr(difference));
  }
}

TEST(Equality, MatchesVariablesThatOnlyTheirUsesTellApart) {
  const std::string six = " where a :∈ A(), b :∈ A(), c :∈ A(), d :∈ A(), e :∈ A(), f :∈ A()";
  const std::string ring = "M(a,b) | M(b,c) | M(c,d) | M(d,e) | M(e,f) | M(f,a)" + six;
  EXPECT_EQ(compared(ring, "M(a,c) | M(c,b) | M(b,f) | M(f,d) | M(d,e) | M(e,a)" + six).verdict, Equal);
  EXPECT_EQ(compared(ring, "M(a,b) | M(b,c) | M(c,a) | M(d,e) | M(e,f) | M(f,d)" + six).verdict, Different);
}

TEST(Equality, GoesOnlyAsFarAsARecursionIsUnrolled) {
  const std::string loop = "def E() = S() | R() >> E() # E()";
  EXPECT_EQ(compared(loop, loop).verdict, Undecided);
  EXPECT_EQ(compared(loop, "def E() = S() | R() >> (R() >> E() | S()) # S() | R() >> E()").verdict,
            Undecided);
  EXPECT_EQ(compared(loop, "def E() = S() | R() >> (N() | R() >> E()) # E()").verdict, Different);
  const std::string spawn = "def E() = M() | E() # E()";
  EXPECT_EQ(compared(spawn, "def E() = M() | M() | E() # E()").verdict, Undecided);
  EXPECT_EQ(compared(spawn, "M()").verdict, Different);
}

TEST(Equality, GivesADefinitionTheThetaThatTheEngineDoes) {
  EXPECT_EQ(compared("def F(x) = N(x) # M() >> F(θ)", "M() >> N(θ)").verdict, Equal);
  EXPECT_EQ(compared("def F(x) = R() >> N(x) # M() >> F(θ)", "M() >> R() >> N(θ)").verdict, Different);
  EXPECT_EQ(compared("def F() = N(θ) # M() >> F()", "M() >> N(θ)").verdict, Different);
}

TEST(Tree, IsThePapersWorkedExample) {
  EXPECT_EQ(to_text(tree_of(R"((S(x) where x :∈ {N(y) where y :∈ "c"})
                               >> ({(let(θ) | N(x)) >> R(y) where x :∈ A() >> stop} where y :∈ B()))")),
            R"([0]
├─ x :∈ [0]
│  ├─ y :∈ [0]
│  │  └─ let("c") [1]
│  └─ N(y) [1]
└─ S(x) [0]
   ├─ y#2 :∈ [0]
   │  └─ B() [1]
   ├─ x#2 :∈ [0]
   │  └─ A() [0]
   ├─ N(x#2) [0]
   │  └─ R(y#2) [1]
   └─ R(y#2) [1]
)");
}

TEST(Tree, SolvesBM2) {
  const std::string figure = "[0]\n├─ S() [1]\n└─ R() [0]\n   ├─ S() [1]\n   └─ R() [0]\n";
  EXPECT_EQ(to_text(tree_of("def BM(0) = stop\ndef BM(n) = S() | R() >> BM(n - 1) # BM(2)")), figure);
  EXPECT_EQ(to_text(tree_of("def BM(n) = if n = 0 then stop else (S() | R() >> BM(n - 1)) # BM(2)")), figure);
  EXPECT_EQ(to_text(tree_of("def E() = S() | R() >> E() # E()", 2)),
            figure.substr(0, figure.size() - 1) + " …\n");
}

TEST(Tree, MultipliesSizesInAGraft) { EXPECT_EQ(to_text(tree_of("(θ | θ) >> (θ | θ | θ)")), "[6]\n"); }

TEST(Tree, RefusesWhatThePaperLeavesOut) {
  for (const char* text : {"M() ; N()", "if true then M() else N()", "M() + N()", "(M(), N())", "M(N())",
                           "[1]", "M() >(a, b)> N(a)", "lambda() = 1", "M() >*> N()", "M() >f> f()",
                           "map(M, input)", "def F(0) = M() # N() >x> F(x)"}) {
    EXPECT_THAT(denotation_of(text).error.message, HasSubstr("does not cover")) << text;
  }
  EXPECT_THAT(denotation_of("(M() where x :∈ A()) | N(x)").error.message, HasSubstr("unknown name `x`"));
}

TEST(Tree, StopsAtItsLimits) {
  EXPECT_THAT(denotation_of("def E() = E() | E() # E()", 21).error.message, HasSubstr("too large"));
  std::string chain = "M()";
  for (int i = 0; i < 5000; ++i) chain += " >> M()";
  EXPECT_EQ(compared(chain, chain + " >> stop").verdict, Different);
  EXPECT_THAT(to_text(tree_of(chain)), testing::EndsWith("(depth 5001) M() [1]\n"));
}

}  // namespace
}  // namespace troth::explore

// The papers' laws. Equal expressions make the same calls, publish the same values and halt, all at the
// same times, in any context.

#include <gmock/gmock.h>

#include "tests/properties/oracles/small_step.h"
#include "tests/properties/play.h"

namespace troth::test {
namespace {

// Random expressions to put in a law. Any may use z, which the context binds late or never.
struct Parts {
  Expression f, g, h;  // may use θ
  Expression fx, gx;   // may use x and θ
  Expression hy, fxy;  // likewise
  Expression closed;   // does not use the θ around it
  Expression step;     // takes time, so it can be iterated
  Expression sip;      // single-valued, idempotent and partial
  Expression pure;     // has no effect, and is over at once
  int64_t t = 0, u = 0;
};

Parts random_parts(Random& random, ExpressionGenerator& generator) {
  const auto any = [&](const Parameters& scope) { return generator.generate(1 + random.below(4), scope); };
  const Parameters outer{"z", kTheta};
  return {.f = any(outer),
          .g = any(outer),
          .h = any(outer),
          .fx = any({"z", kTheta, "x"}),
          .gx = any({"z", kTheta, "x"}),
          .hy = any({"z", kTheta, "y"}),
          .fxy = any({"z", kTheta, "x", "y"}),
          .closed = seq(let({"3"}), any(outer)),
          .step = seq(remote("M", {kTheta}), generator.generate(1 + random.below(2), outer)),
          .sip = random.pick<Expression>({let({"z"}), let({"z", "1"}), let({"2"}), stop()}),
          .pure = ExpressionGenerator(random, Notation::Instant).generate(1 + random.below(4), {}),
          .t = random.below(5),
          .u = random.below(5)};
}

struct Law {
  std::string name;
  Expression left;
  Expression right;
};

Expression one() { return let({kTheta}); }
Expression signal() { return let({}); }
Expression first_of(Expression f) { return where(let({"y"}), "y", std::move(f)); }
Expression beside(Expression f, Expression g) { return where(std::move(f), "", std::move(g)); }

std::vector<Law> kleene_laws(const Parts& p) {
  const Expression &f = p.f, &g = p.g, &h = p.h, &step = p.step;
  return {
      {"zero and |", par(f, stop()), f},
      {"commutativity of |", par(f, g), par(g, f)},
      {"associativity of |", par(par(f, g), h), par(f, par(g, h))},
      {"associativity of >>", seq(seq(f, g), h), seq(f, seq(g, h))},
      {"left zero of >>", seq(stop(), f), stop()},
      {"left unit of >>", seq(one(), f), f},
      {"right unit of >>", seq(f, one()), f},
      {"right distributivity", seq(par(f, g), h), par(seq(f, h), seq(g, h))},
      {"expansion of the star", star(step, one()), par(one(), seq(step, star(step, one())))},
      {"expansion of iteration", star(step, g), par(g, seq(step, star(step, g)))},
      {"iteration by the star", star(step, g), seq(star(step, one()), g)},
      {"regrouping * over >>", seq(star(step, g), h), star(step, seq(g, h))},
  };
}

std::vector<Law> where_laws(const Parts& p) {
  const Expression &f = p.f, &g = p.g, &h = p.h, &fx = p.fx;
  return {
      {"narrowing to nothing, if pure", where(g, "x", p.pure), g},
      {"distributivity over |", where(par(fx, g), "x", h), par(where(fx, "x", h), g)},
      {"distributivity over >>", where(seq(fx, g), "x", h), seq(where(fx, "x", h), g)},
      {"renaming", where(fx, "x", g), where(substitute(fx, "x", "y"), "y", g)},
      {"independent definitions", where(where(p.fxy, "x", g), "y", h), where(where(p.fxy, "y", h), "x", g)},
      {"a silent definition", where(f, "x", seq(g, stop())), par(f, seq(g, stop()))},
      {"tag elimination", seq(f, "x", p.gx), seq(f, where(p.gx, "x", one()))},
  };
}

std::vector<Law> timer_laws(const Parts& p) {
  return {
      {"the earlier timer", where(p.fx, "x", par(timer(p.t), timer(p.t + p.u))),
       where(p.fx, "x", timer(p.t))},
      {"timers add up", seq(timer(p.t), timer(p.u)), timer(p.t + p.u)},
      {"Signal is Rtimer(0)", timer(0), signal()},
      {"a timer with a value", timer(p.t, {kTheta}),
       where(make({Term::Kind::Local, "fst", {kTheta, "x"}}), "x", timer(p.t))},
  };
}

// Section 5 of the token semantics, less what the lists above have.
std::vector<Law> token_identities(const Parts& p) {
  const Expression &f = p.f, &g = p.g, &h = p.h, &fx = p.fx, &gx = p.gx, &hy = p.hy;
  return {
      {"Seq-Assoc", seq(seq(f, "x", gx), "y", hy), seq(f, "x", seq(gx, "y", hy))},
      {"Other-Assoc", otherwise(otherwise(f, g), h), otherwise(f, otherwise(g, h))},
      {"Seq-L-Ident", seq(signal(), p.closed), p.closed},
      {"Seq-R-Ident", seq(f, "x", let({"x"})), f},
      {"Par-L-Ident", par(stop(), f), f},
      {"Prun-R-Ident1", beside(f, signal()), f},
      {"Prun-R-Ident2", beside(f, stop()), f},
      {"Other-L-Ident", otherwise(stop(), f), f},
      {"Other-R-Ident", otherwise(f, stop()), f},
      {"Seq-L-Zero", seq(stop(), "x", gx), stop()},
      {"Seq-R-Dist-Par", seq(par(f, g), "y", hy), par(seq(f, "y", hy), seq(g, "y", hy))},
      {"Seq-Contract", seq(f, "x", g), seq(f, g)},
      {"Prune-Contract", where(f, "x", g), beside(f, g)},
      {"Prun-Tele", where(fx, "x", g), where(fx, "x", first_of(g))},
      {"Seq-Prun-Assoc", seq(where(fx, "x", g), "y", hy), where(seq(fx, "y", hy), "x", g)},
      {"Par-Prun-Assoc", par(f, where(gx, "x", h)), where(par(f, gx), "x", h)},
      {"Seq-R-Zero", seq(p.pure, "x", stop()), stop()},
      {"Prun-L-Zero", where(stop(), "x", p.pure), stop()},
  };
}

// Three need a condition that the paper leaves out: see the counter-examples.
std::vector<Law> sip_identities(const Parts& p) {
  const Expression &f = p.sip, &g = p.g, &lively = par(g, signal());
  return {
      {"Seq-Idem", seq(f, f), f},
      {"Prun-Idem", beside(f, f), f},
      {"Other-Idem", otherwise(f, f), f},
      {"(f ; g) << f", beside(otherwise(f, g), f), otherwise(f, g)},
      {"f ; (f | g)", otherwise(f, par(f, g)), otherwise(f, g)},
      {"(f >> g) ; f, if g publishes", otherwise(seq(f, lively), f), seq(f, lively)},
      {"(f | g) ; f", otherwise(par(f, g), f), par(f, g)},
      {"(f << g) ; f", otherwise(beside(f, g), f), beside(f, g)},
      {"f >> (f ; g)", seq(f, otherwise(f, g)), f},
      {"f ; (f >> g)", otherwise(f, seq(f, g)), f},
      {"f << (f ; g), if g is pure", beside(f, otherwise(f, p.pure)), f},
      {"f ; (f << g), if g is pure", otherwise(f, beside(f, p.pure)), f},
  };
}

class Context {
 public:
  Context(Random& random, ExpressionGenerator& generator)
      : shape_(random.below(5)), z_(generator.generate(2, {})), other_(generator.generate(2, {kTheta})) {}

  Expression around(const Expression& f) const {
    const std::vector<Expression> shapes{f, seq(other_, f), seq(f, other_), first_of(par(f, other_)),
                                         otherwise(f, other_)};
    return where(seq(let({"7"}), shapes[shape_]), "z", z_);
  }

 private:
  int shape_;
  Expression z_;
  Expression other_;
};

// Where values race, the rules must allow both sides the same traces, and each may take any of them.
void check(std::vector<Law> (*laws)(const Parts&)) {
  size_t tried = 0;
  size_t determined = 0;
  for (const uint64_t seed : seeds(25)) {
    Random random(seed);
    ExpressionGenerator generator(random, Notation::Tokens);
    const Context context(random, generator);
    const Sites sites{seed};
    for (const Law& law : laws(random_parts(random, generator))) {
      const Expression left = context.around(law.left);
      const Expression right = context.around(law.right);
      const std::set<Trace> allowed = allowed_traces(left, sites);
      const std::set<Trace> allowed_right = allowed_traces(right, sites);
      ++tried;
      if (allowed.empty() || allowed_right.empty()) continue;
      if (allowed.size() == 1) ++determined;
      SCOPED_TRACE(law.name + ", seed " + std::to_string(seed) + "\n" + source_of(left) + "\n" +
                   source_of(right));
      ASSERT_EQ(allowed, allowed_right);
      ASSERT_THAT(allowed, testing::Contains(play(source_of(left), sites).trace));
      ASSERT_THAT(allowed, testing::Contains(play(source_of(right), sites).trace));
    }
  }
  testing::Test::RecordProperty("tried", std::to_string(tried));
  testing::Test::RecordProperty("determined", std::to_string(determined));
  if (seeds(25).size() > 1) {
    EXPECT_GE(determined, tried * 3 / 4) << "too few cases have just one trace";
  }
}

TEST(Laws, OfKleeneAlgebraHold) { check(kleene_laws); }
TEST(Laws, OfWhereHold) { check(where_laws); }
TEST(Laws, OfTimersHold) { check(timer_laws); }
TEST(Laws, OfTheTokenSemanticsHold) { check(token_identities); }
TEST(Laws, OfSingleValuedIdempotentExpressionsHold) { check(sip_identities); }

TEST(Laws, ThatMustFailHaveCounterExamples) {
  const Expression m = remote("M"), n = remote("N"), r = remote("R");
  const Expression a = timer(1, {"1"}), b = timer(2, {"2"}), c = let({"3"});
  const std::vector<Law> false_laws{
      {"idempotence of |", par(m, m), m},
      {"left distributivity of >>", seq(m, par(n, r)), par(seq(m, n), seq(m, r))},
      {"left distributivity of *", star(m, par(n, r)), par(star(m, n), star(m, r))},
      {"right zero of >>", seq(m, stop()), stop()},
      {"left zero of where", where(stop(), "x", m), stop()},
      {"narrowing to nothing", where(c, "x", m), c},
      {"angelic choice is demonic", seq(par(a, b), m), seq(first_of(par(a, b)), m)},
      {"commutativity of >>", seq(a, b), seq(b, a)},
      {"commutativity of <<", beside(a, b), beside(b, a)},
      {"commutativity of ;", otherwise(a, b), otherwise(b, a)},
      {"associativity of <<", beside(beside(c, a), seq(b, m)), beside(c, beside(a, seq(b, m)))},
      {"Seq-Idem, for two values", seq(par(a, b), par(a, b)), par(a, b)},
      {"(f >> g) ; f, for a silent g", otherwise(seq(c, stop()), c), seq(c, stop())},
      {"f << (f ; g), for a g that calls", beside(stop(), otherwise(stop(), m)), stop()},
      {"f ; (f << g), for a g that calls", otherwise(stop(), beside(stop(), m)), stop()},
  };
  for (const Law& law : false_laws) {
    const Sites sites{1};
    const Trace left = play(source_of(law.left), sites).trace;
    const Trace right = play(source_of(law.right), sites).trace;
    EXPECT_NE(left, right) << law.name;
    EXPECT_THAT(allowed_traces(law.left, sites), testing::ElementsAre(left)) << law.name;
    EXPECT_THAT(allowed_traces(law.right, sites), testing::ElementsAre(right)) << law.name;
  }
}

}  // namespace
}  // namespace troth::test

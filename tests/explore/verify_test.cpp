#include "explore/verify/verify.h"

#include <gmock/gmock.h>

#include <random>

#include "explore/same_json.h"
#include "fsa/compile.h"

namespace troth::explore {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::UnorderedElementsAre;

Subject subject_of(const std::string& text) {
  std::string sites;
  for (const char* site : {"Flight", "Hotel", "A", "B", "C"}) sites += std::string("site ") + site + "\n";
  fsa::Compilation compilation = fsa::compile("t.orc", sites + "#\n" + text);
  if (!compilation.program) throw std::runtime_error(compilation.diagnostics.back().render());
  return {engine::load_executable(std::move(*compilation.program))};
}

std::string text_of(const Outcome& outcome) {
  return std::string(txn::name_of(outcome.status)) + ": " + describe(outcome.standing);
}

std::vector<std::string> outcomes_of(const Verification& found) {
  std::vector<std::string> texts;
  texts.reserve(found.outcomes.size());
  for (const auto& [outcome, endless] : found.outcomes) texts.push_back(text_of(outcome));
  return texts;
}

std::vector<std::string> outcomes_of(const std::string& text, const Scenario& scenario = {}) {
  const Verification found = verify(subject_of(text), scenario);
  EXPECT_THAT(found.gaps, IsEmpty()) << text;
  return outcomes_of(found);
}

const SearchOptions kTogether{.demands = {{Demand::Kind::Together, {"Flight", "Hotel"}}}};
const Reply kInstant{.pledge = txn::PledgeKind::Instant};

TEST(Verify, PassesASumOfTwoSites) {
  const Verification found = verify(subject_of("Flight() + Hotel()"), {}, kTogether);
  EXPECT_FALSE(found.breach);
  EXPECT_FALSE(found.can_loop);
  EXPECT_THAT(found.gaps, IsEmpty());
  EXPECT_THAT(outcomes_of(found), UnorderedElementsAre("committed: Flight, Hotel", "aborted: nothing",
                                                       "halted: nothing", "running: nothing"));
  EXPECT_THAT(found.outcomes.at({}).waits_for, UnorderedElementsAre("Flight", "Hotel"));
}

TEST(Verify, FindsTheFlightWithNoHotel) {
  const Subject subject = subject_of("Flight() >> (Hotel() ; 0)");
  const Breach breach = verify(subject, {}, kTogether).breach.value();
  EXPECT_EQ(text_of(breach.outcome), "committed: Flight");
  ASSERT_EQ(breach.trace.steps->size(), 2);
  EXPECT_EQ(breach.trace.steps->back().reply.kind, Reply::Kind::Halt);
  EXPECT_EQ(simulate(subject, breach.trace).result, "0");
}

TEST(Verify, CountsEveryPledgeOfASiteAsABooking) {
  const SearchOptions once{.demands = {{Demand::Kind::AtMostOne, {"A", "B"}}}};
  EXPECT_FALSE(verify(subject_of("A() | B()"), {}, once).breach);
  EXPECT_TRUE(verify(subject_of("A() >> A()"), {}, once).breach);
}

TEST(Verify, RefusesEveryVoteAndTheFinalsThatTheScenarioNames) {
  EXPECT_THAT(outcomes_of("A() >> B()", {.sites = {{"A", {kInstant}}}}),
              testing::IsSupersetOf({"aborted: A (stuck)", "halted: A (stuck)", "running: A"}));
  const Scenario frozen{.sites = {{"Hotel", {{.refuses = {txn::Op::CommitFinal}}}}}};
  EXPECT_EQ(text_of(verify(subject_of("Flight() + Hotel()"), frozen, kTogether).breach.value().outcome),
            "mixed: Flight, Hotel (stuck)");
}

TEST(Verify, KeepsTimersInTheirOrder) {
  const std::string race = "val won = (timer(5) >> timer(4) >> true) | timer(10) >> false # ";
  EXPECT_THAT(outcomes_of(race + "if won then A() else B()"), Not(Contains("committed: B")));
  // Whenever A answers, its two timers keep their distance.
  EXPECT_THAT(outcomes_of("val x = A() # val won = x >> timer(3, true) | x >> timer(4, false) # "
                          "if won then B() else C()"),
              Not(Contains("committed: C")));
}

// Only an answer from 995 to 999 ms beats the first timer and leaves its own to lose to the second.
TEST(Verify, FindsAnOutcomeThatNeedsANarrowDelay) {
  const Subject subject = subject_of(R"(
    val a = A()
    val early = a >> true | timer(1000, false)
    val slow = a >> timer(10, false) | timer(1005, true)
    if early && slow then Flight() else 0)");
  const Breach breach = verify(subject, {}, kTogether).breach.value();
  EXPECT_THAT(breach.trace.steps->front().at, testing::AllOf(testing::Ge(995), testing::Le(1000)));
}

TEST(Verify, ReportsCyclesThatNoTimerEnds) {
  for (const char* text :
       {"def retry() = A() ; retry() # retry()", "def tick() = timer(5) >> tick() # tick()",
        "def poll() = (val x = A() # if x = 2 then x else poll()) # poll()",
        "A() >x> (def again() = Commit(x) ; timer(1) >> again() # again())"}) {
    const Verification found = verify(subject_of(text), {});
    EXPECT_THAT(found.gaps, IsEmpty()) << text;
    EXPECT_TRUE(found.outcomes.at({}).loops) << text;
  }
  EXPECT_FALSE(verify(subject_of("def retry() = A() ; retry() # retry() | timer(9)"), {}).can_loop);
  const Subject stays = subject_of("def tick() = timer(5) >> tick() # Flight() >f> Commit(f) >> tick()");
  EXPECT_EQ(text_of(verify(stays, {}, kTogether).breach.value().outcome), "running: Flight");
}

TEST(Verify, SendsASignalAtAnyTimeOrNever) {
  EXPECT_THAT(outcomes_of(R"(A() >> (val x = Receive("go") | 0 # if x = 1 then B() else C()))"),
              testing::IsSupersetOf({"committed: A, B", "committed: A, C"}));
  EXPECT_THAT(verify(subject_of(R"(Receive("g" + "o"))"), {}).outcomes.at({}).waits_for,
              UnorderedElementsAre("signal go"));
}

TEST(Verify, AdmitsWhatItHasNotExplored) {
  const Subject grows = subject_of("def more(n) = A(n) ; more(n + 1) # more(0)");
  EXPECT_THAT(verify(grows, {}, {.most_depth = 20}).gaps, Contains(HasSubstr("--max-depth")));
  EXPECT_THAT(verify(grows, {}, {.most_states = 20}).gaps, Contains(HasSubstr("--max-states")));
  EXPECT_THAT(verify(subject_of("if random(9) = 0 then A() else B()"), {}).gaps,
              Contains(HasSubstr("random")));
  EXPECT_THAT(verify(subject_of("A() >> Rtime()"), {}).gaps, Contains(HasSubstr("clock")));
}

// Each site is awaited, has answered or has halted, whatever the order; there are 8! orders of answers alone.
TEST(Verify, MergesTheOrdersOfEightParallelSites) {
  uint64_t reports = 0;
  const Verification found = verify(subject_of("(A(1), A(2), A(3), A(4), A(5), A(6), A(7), A(8))"), {},
                                    {.on_progress = [&](const Progress&) { ++reports; }});
  EXPECT_THAT(found.gaps, IsEmpty());
  EXPECT_EQ(found.outcomes.size(), 4);
  EXPECT_LT(found.states, 1000);
  EXPECT_GT(reports, 1);
}

TEST(Verify, MergesCallsThatWereMadeInAnotherOrder) {
  const Subject chains = subject_of("(A(1) >> B(1), A(2) >> B(2), A(3) >> B(3), A(4) >> B(4))");
  EXPECT_LT(verify(chains, {}).states, 5 * 5 * 5 * 5 + 50);
}

class Dice {
 public:
  explicit Dice(uint32_t seed) : engine_(seed) {}

  size_t below(size_t bound) { return engine_() % bound; }
  Millis delay() { return static_cast<Millis>(below(8)); }

  // In a form, @ is an expression and $ a delay.
  std::string program(int depth) {
    static const std::vector<std::string> leaves = {"A()", "B()",         "C()",
                                                    "A()", "timer($, 1)", R"(Receive("go"))"};
    static const std::vector<std::string> forms = {"(@ | @)",
                                                   "(@ >> @)",
                                                   "(@ ; @)",
                                                   "(@ + @)",
                                                   "(@ | timer($, 2))",
                                                   "(timer($) >> @)",
                                                   "(val x = @ # if x = 1 then @ else x)",
                                                   "(val x = @ # (Commit(x) ; 0) >> @)",
                                                   "(val x = @ # val y = @ # Commit(x) >> Revoke(x) >> y)"};
    const std::vector<std::string>& choices = depth == 0 ? leaves : forms;
    std::string text;
    for (const char c : choices[below(choices.size())])
      text += c == '@' ? program(depth - 1) : c == '$' ? std::to_string(1 + delay()) : std::string(1, c);
    return text;
  }

  Scenario world() {
    Scenario world{.signals = {{"go", "1"}}};
    for (const char* site : {"A", "B", "C"}) {
      Reply reply = below(3) == 0 ? kInstant : Reply{};
      reply.revocable = below(6) != 0;
      if (below(5) == 0) reply.refuses = {static_cast<txn::Op>(2 + below(4))};
      world.sites[site] = {reply};
    }
    world.sites["A"].push_back({.text = "2"});
    return world;
  }

  // One of the runs that a search of `world` stands for.
  Scenario run_in(const Scenario& world) {
    Scenario run;
    if (below(4) != 0) run.signals = {{"go", "1", 2 * delay()}};
    for (const auto& [site, replies] : world.sites) {
      for (int call = 0; call < 4; ++call) {
        Reply& reply = run.sites[site].emplace_back(replies[below(replies.size())]);
        if (below(4) == 0) reply.kind = static_cast<Reply::Kind>(1 + below(3));
        if (below(3) == 0) reply.refuses.clear();
        if (below(3) == 0) reply.refuses.insert(below(2) == 0 ? txn::Op::CommitInit : txn::Op::RevokeInit);
        reply.delay = delay();
        reply.settle_delay = delay() / 2;
      }
    }
    return run;
  }

 private:
  std::mt19937 engine_;
};

TEST(Property, EverySimulatedOutcomeIsListedAndEveryTraceReplays) {
  std::set<std::string> seen;
  size_t breaches = 0;
  for (uint32_t seed = 0; seed < 100; ++seed) {
    Dice dice(seed);
    const std::string text = dice.program(2);
    SCOPED_TRACE("seed " + std::to_string(seed) + ": " + text);
    const Subject subject = subject_of(text);
    const Scenario world = dice.world();
    const Demand demand{seed % 2 == 0 ? Demand::Kind::Together : Demand::Kind::AtMostOne, {"A", "B"}};
    const Verification found = verify(subject, world, {.demands = {demand}});
    ASSERT_THAT(found.gaps, IsEmpty());
    breaches += found.breach ? 1 : 0;
    for (int run = 0; run < 60; ++run) {
      const Outcome outcome = simulate(subject, dice.run_in(world)).outcome;
      ASSERT_TRUE(found.outcomes.contains(outcome)) << text_of(outcome);
      seen.insert(text_of(outcome));
    }
  }
  EXPECT_GT(seen.size(), 40);
  EXPECT_GT(breaches, 30);
}

TEST(Simulate, GivesSuccessiveCallsSuccessiveReplies) {
  const Scenario scenario{
      .sites = {{"A", {{.text = "1"}, {.text = "9", .args = "[7.0]"}, {.text = "2", .delay = 50}}}}};
  const Ending ending = simulate(subject_of("A() >a> A(7) >b> A() >c> A() >d> [a, b, c, d]"), scenario);
  EXPECT_EQ(ending.result, "[1,9,2,2]");
  EXPECT_EQ(ending.elapsed, 100);
}

TEST(Simulate, RefusesToCommitAPledgeThatHasExpired) {
  const Scenario held{.sites = {{"A", {{.ttl = 10}}}}};
  EXPECT_EQ(simulate(subject_of("A() >> timer(10)"), held).outcome.status, txn::Status::Committed);
  EXPECT_THAT(simulate(subject_of("A() >> timer(11)"), held).error.value(), HasSubstr("expired"));
}

TEST(Simulate, LeavesAnEndlessRunWhenItIsTold) {
  const Ending ending = simulate(subject_of("def tick() = timer(7) >> tick() # tick() | A()"),
                                 {.until = 100, .sites = {{"A", {{.kind = Reply::Kind::Never}}}}});
  EXPECT_EQ(ending.outcome.status, txn::Status::Running);
  EXPECT_THAT(ending.waits_for, UnorderedElementsAre("A"));
}

TEST(Simulate, RefusesAStepThatDoesNotFit) {
  const Subject subject = subject_of("A() | timer(5)");
  for (const Step& step :
       {Step{Step::Kind::Call, 0, "B"}, Step{Step::Kind::Call, 6, "A"}, Step{Step::Kind::Settle, 0, "A"}})
    EXPECT_THROW(simulate(subject, {.steps = std::vector{step}}), ScenarioError);
}

TEST(SameJson, ComparesValuesExactly) {
  EXPECT_TRUE(same_json(R"({"a": 1.50, "b": [-0, 100]})", R"({"b": [0.0, 1e+2], "a": 15e-1})"));
  EXPECT_FALSE(same_json("0.10000000000000000001", "0.1"));
  EXPECT_FALSE(same_json("-1", "1"));
  EXPECT_FALSE(same_json("10", "1"));
  EXPECT_FALSE(same_json("[1,2]", "[2,1]"));
}

}  // namespace
}  // namespace troth::explore

// The engine against two interpreters that share no code with it.

#include <gmock/gmock.h>

#include "tests/properties/oracles/critical_path.h"
#include "tests/properties/oracles/small_step.h"
#include "tests/properties/play.h"

namespace troth::test {
namespace {

using testing::ElementsAre;

TEST(SmallStep, AllowsEitherWinnerOfARaceAndNothingElse) {
  const Expression late_rival = where(par(let({"1"}), let({"y"})), "y", let({"2"}));
  EXPECT_THAT(allowed_traces(where(timer(3, {"x"}), "x", late_rival), {}),
              ElementsAre(Trace{"at 03 halt", "at 03 publish 1"}, Trace{"at 03 halt", "at 03 publish 2"}));
  EXPECT_THAT(allowed_traces(where(let({"x"}), "x", par(timer(2, {"1"}), timer(1, {"2"}))), {}),
              ElementsAre(Trace{"at 01 halt", "at 01 publish 2"}));
}

TEST(SmallStep, AllowsWhatTheEngineDoes) {
  const std::vector<uint64_t> all = seeds(1000);
  size_t determined = 0;
  size_t racing = 0;
  for (const uint64_t seed : all) {
    Random random(seed);
    const Expression goal =
        ExpressionGenerator(random, Notation::Tokens).generate(2 + random.below(20), {kTheta});
    const Sites sites{seed};
    const std::set<Trace> allowed = allowed_traces(goal, sites);
    if (allowed.empty()) continue;
    ++(allowed.size() == 1 ? determined : racing);
    ASSERT_THAT(allowed, testing::Contains(play(source_of(goal), sites).trace)) << "seed " << seed << "\n"
                                                                                << source_of(goal);
  }
  RecordProperty("determined", std::to_string(determined));
  RecordProperty("racing", std::to_string(racing));
  EXPECT_GE(determined, all.size() * 3 / 4) << "too few programs have just one trace";
}

TEST(CriticalPath, GivesThePledgesThatTheEngineCommitsAndRevokes) {
  const std::vector<uint64_t> all = seeds(1000);
  size_t decided = 0;
  size_t both_ways = 0;
  for (const uint64_t seed : all) {
    Random random(seed);
    const Expression goal =
        ExpressionGenerator(random, Notation::Lectures).generate(4 + random.below(24), {kTheta});
    const Sites sites{seed, 8, 50};
    const std::optional<Plan> plan = lectures_plan(goal, sites);
    if (!plan) continue;
    ++decided;
    if (!plan->pos.empty() && !plan->neg.empty()) ++both_ways;

    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + source_of(goal));
    Played played = play(source_of(goal), sites, engine::Mode::Goal);
    ASSERT_EQ(played.result, plan->result);
    ASSERT_EQ(played.sent[txn::Op::CommitInit], plan->pos);
    ASSERT_EQ(played.sent[txn::Op::CommitFinal], plan->pos);
    ASSERT_EQ(played.sent[txn::Op::RevokeInit], plan->neg);
    ASSERT_EQ(played.sent[txn::Op::RevokeFinal], plan->neg);
    ASSERT_EQ(played.sent[txn::Op::Cancel], plan->released);
  }
  RecordProperty("decided", std::to_string(decided));
  RecordProperty("both_ways", std::to_string(both_ways));
  EXPECT_GE(decided, all.size() * 3 / 4) << "too few programs are free of races";
  EXPECT_GE(both_ways, all.size() / 10) << "too few programs both commit and revoke";
}

}  // namespace
}  // namespace troth::test

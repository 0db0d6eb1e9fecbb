#include <gmock/gmock.h>

#include <filesystem>

#include "http/schedules/scheduler.h"
#include "runtime/ids.h"
#include "storage/open.h"
#include "storage/sqlite/connection.h"

namespace troth::http {
namespace {

using runtime::Task;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Code = runtime::Outcome::Code;

constexpr Millis kMinute = 60'000;
constexpr Millis kHour = 60 * kMinute;

Millis at(const std::string& utc) { return *parse_rfc3339(utc + ":00Z"); }

std::vector<std::string> due(const std::string& expression, const std::string& zone, const std::string& after,
                             int count) {
  const Cron cron(expression, zone);
  std::vector<std::string> instants;
  for (Millis instant = at(after); count-- > 0;) {
    instant = cron.next(instant).value();
    instants.push_back(format_rfc3339(instant).substr(0, 16));
  }
  return instants;
}

TEST(Cron, ReadsListsRangesStepsAndNames) {
  EXPECT_THAT(due("*/20 9 * * *", "UTC", "2030-01-01T09:20", 2),
              ElementsAre("2030-01-01T09:40", "2030-01-02T09:00"));
  EXPECT_THAT(due("5,50/5 0-4/4 1 Feb *", "UTC", "2030-02-01T00:50", 2),
              ElementsAre("2030-02-01T00:55", "2030-02-01T04:05"));
  EXPECT_THAT(due("0 8 * * SAT-SUN", "UTC", "2030-01-01T00:00", 3),
              ElementsAre("2030-01-05T08:00", "2030-01-06T08:00", "2030-01-12T08:00"));
  EXPECT_THAT(due("@monthly", "Asia/Kolkata", "2030-01-01T00:00", 1), ElementsAre("2030-01-31T18:30"));
  EXPECT_THAT(due("0 0 29 2 *", "UTC", "2096-03-01T00:00", 1), ElementsAre("2104-02-29T00:00"));
  EXPECT_EQ(Cron("*/15 * * * * *", "UTC").next(at("2030-01-01T00:00") + 1), at("2030-01-01T00:00") + 15'000);
}

TEST(Cron, EitherKindOfDayWillDoWhenBothAreGiven) {
  EXPECT_THAT(due("0 0 13 * fri", "UTC", "2030-01-10T00:00", 3),
              ElementsAre("2030-01-11T00:00", "2030-01-13T00:00", "2030-01-18T00:00"));
}

// In 2024, New York skipped 02:00 to 03:00 on 10 March and had 01:00 to 02:00 twice on 3 November.
TEST(Cron, SkippedTimesAreDueOnceWhenTheClocksChange) {
  EXPECT_THAT(due("15,45 2 * * *", "America/New_York", "2024-03-09T07:30", 3),
              ElementsAre("2024-03-09T07:45", "2024-03-10T07:00", "2024-03-11T06:15"));
  EXPECT_THAT(due("0 2,3 * * *", "America/New_York", "2024-03-10T00:00", 2),
              ElementsAre("2024-03-10T07:00", "2024-03-11T06:00"));
}

TEST(Cron, RepeatedTimesAreDueOnce) {
  EXPECT_THAT(due("30 1 * * *", "America/New_York", "2024-11-03T00:00", 2),
              ElementsAre("2024-11-03T05:30", "2024-11-04T06:30"));
  EXPECT_THAT(due("30 1 * * *", "America/New_York", "2024-11-03T06:10", 1), ElementsAre("2024-11-04T06:30"));
}

TEST(Cron, EveryHourFollowsRealTime) {
  EXPECT_THAT(due("30 * * * *", "America/New_York", "2024-11-03T05:00", 3),
              ElementsAre("2024-11-03T05:30", "2024-11-03T06:30", "2024-11-03T07:30"));
  EXPECT_THAT(due("30 * * * *", "America/New_York", "2024-03-10T06:00", 2),
              ElementsAre("2024-03-10T06:30", "2024-03-10T07:30"));
}

TEST(Cron, FindsTheLastInstantOfAPeriod) {
  const Cron cron("* * 0-11 * * *", "UTC");
  EXPECT_EQ(cron.last(at("2020-01-01T00:00"), at("2030-01-01T20:00")), at("2030-01-01T12:00") - 1000);
  EXPECT_EQ(cron.last(at("2020-01-01T00:00"), at("2030-01-01T03:00")), at("2030-01-01T03:00"));
  EXPECT_EQ(cron.last(at("2030-01-01T12:00"), at("2030-01-01T20:00")), std::nullopt);
}

TEST(Cron, NamesWhatIsWrong) {
  const std::pair<const char*, const char*> cases[] = {
      {"", "five fields"},         {"* * * *", "five fields"},   {"60 * * * *", "minute has '60'"},
      {"* 5-2 * * *", "low to"},   {"*/0 * * * *", "a step"},    {"1,,2 * * * *", "minute has ''"},
      {"* * * smarch *", "month"}, {"0 0 30 2 *", "never comes"}};
  for (const auto& one : cases) {
    EXPECT_THAT([&] { return Cron(one.first, "UTC"); },
                testing::ThrowsMessage<ScheduleError>(HasSubstr(one.second)));
  }
  EXPECT_THROW(Cron("@daily", "Europe/Atlantis"), ScheduleError);
}

// A clock, a worker and a log in one queue, which a test steps through.
class World : public runtime::Clock, public runtime::Worker, public Log {
 public:
  Millis now() const override { return passed + skew; }
  Millis steady() const override { return passed; }
  TimerId after(Millis delay, Task task) override {
    queue.emplace(std::pair(passed + delay, ++last_id), std::move(task));
    return last_id;
  }
  void cancel(TimerId timer) override {
    std::erase_if(queue, [&](const auto& entry) { return entry.first.second == timer; });
  }
  void post(Task task) override { after(0, std::move(task)); }
  uint64_t random() override { return ++last_id; }
  void run(Task job, Task done) override {
    post(std::move(job));
    post(std::move(done));
  }
  bool wants(Level) const override { return false; }
  void write(Level, std::string_view, std::string_view) override {}

  // False if it stopped short, after `steps` tasks.
  bool pass(Millis time, int steps = INT32_MAX) {
    const Millis end = passed + time;
    while (!queue.empty() && queue.begin()->first.first <= end) {
      if (steps-- == 0) return false;
      auto next = queue.extract(queue.begin());
      passed = next.key().first;
      next.mapped()();
    }
    passed = end;
    return true;
  }

  Millis passed = 0;
  Millis skew = at("2030-01-01T00:30");
  TimerId last_id = 0;
  std::map<std::pair<Millis, TimerId>, Task> queue;
};

class SchedulerTest : public testing::Test {
 protected:
  SchedulerTest() {
    store->add_program({.name = "report", .source = "1", .automata = "1"});
    restart();
  }
  ~SchedulerTest() override { std::filesystem::remove_all(folder); }

  void restart(Millis downtime = 0) {
    world.queue.clear();
    world.passed += downtime;
    const auto start = [this](const runtime::StartRequest& request, const Scheduler::Done& done) {
      world.post([done, outcome = start_run(request.key)] { done(outcome); });
    };
    scheduler.emplace(*store, world, world, start, world).begin();
  }

  runtime::Outcome start_run(const std::string& key) {
    if (refusal) return {*refusal};
    if (const auto known = runs.find(key); known != runs.end()) return {Code::Repeated, "", known->second};
    const std::string id = runs[key] = runtime::make_run_id(world.now(), world.random(), 0);
    store->commit({{.run = {.id = id, .program = "report", .version = 1, .status = status}, .is_new = true}});
    started.push_back(key.substr(key.find('T') + 1, 5));
    return {Code::Done, "", id};
  }

  Code put(Schedule schedule) {
    if (schedule.program.empty()) schedule.program = "report";
    if (schedule.cron.empty()) schedule.cron = "@hourly";
    std::optional<Code> code;
    scheduler->put("hourly", schedule, [&](const runtime::Outcome& outcome) { code = outcome.code; });
    world.pass(0);
    return code.value();
  }

  ScheduleProgress progress() { return from_record(store->schedules().at(0)).second; }

  std::string pattern = testing::TempDir() + "schedules-XXXXXX";
  std::string folder = mkdtemp(pattern.data());
  std::unique_ptr<runtime::Store> store = storage::open_store(folder + "/troth.db");
  World world;
  std::optional<Scheduler> scheduler;
  std::optional<Code> refusal;
  txn::Status status = txn::Status::Committed;
  std::map<std::string, std::string> runs;
  std::vector<std::string> started;
};

TEST_F(SchedulerTest, StartsOnTimeUntilItIsPausedOrRemoved) {
  EXPECT_EQ(put({.program = "missing"}), Code::NotFound);
  EXPECT_EQ(put({}), Code::Done);
  world.pass(30 * kMinute - 1);
  EXPECT_THAT(started, IsEmpty());
  world.pass(kHour + 1);
  EXPECT_EQ(put({.paused = true}), Code::Repeated);
  world.pass(2 * kHour + kMinute);
  put({});
  world.pass(kHour);
  scheduler->remove("hourly", [](const runtime::Outcome& outcome) { EXPECT_EQ(outcome.code, Code::Done); });
  world.pass(2 * kHour);
  EXPECT_THAT(started, ElementsAre("01:00", "02:00", "05:00"));
}

TEST_F(SchedulerTest, CatchesUpWithOnlyTheLatestMissedStart) {
  put({});
  restart(5 * kHour);
  EXPECT_EQ(put({}), Code::Repeated);  // as a deployment script would
  world.pass(kHour);
  EXPECT_THAT(started, ElementsAre("05:00", "06:00"));
}

TEST_F(SchedulerTest, WithoutCatchUpStartsOnlyWhatIsAMinuteLateAtMost) {
  put({.catch_up = false});
  restart(2 * kHour);
  world.pass(0);
  restart(31 * kMinute);
  world.pass(0);
  EXPECT_THAT(started, ElementsAre("03:00"));
  EXPECT_EQ(progress().skipped, 1);
}

TEST_F(SchedulerTest, SkipsWhileTheLastRunGoesOnUnlessOverlapIsAllowed) {
  status = txn::Status::Running;
  put({});
  world.pass(3 * kHour);
  EXPECT_EQ(progress().skipped, 2);
  put({.overlap = true});
  world.pass(kHour);
  EXPECT_THAT(started, ElementsAre("01:00", "04:00"));
}

TEST_F(SchedulerTest, ADamagedLastRunCountsAsOneThatGoesOn) {
  put({});
  world.pass(kHour);
  storage::sqlite::Connection({folder + "/troth.db"}, storage::sqlite::Connection::Access::Write)
      .run_script("UPDATE runs SET status = 'garbled'");
  world.pass(2 * kHour);
  EXPECT_EQ(progress().skipped, 2);
}

TEST_F(SchedulerTest, ACrashAtAnyStepNeitherLosesNorRepeatsAStart) {
  put({});
  size_t hours = 0;
  for (bool finished = false; !finished;) {
    world.pass(kHour - world.now() % kHour - 1);
    finished = world.pass(1, static_cast<int>(hours++));
    restart();
    world.pass(kMinute);
    ASSERT_EQ(started.size(), hours);
    EXPECT_EQ(progress().last_run, runs.rbegin()->second);
  }
  EXPECT_GT(hours, 8);
}

TEST_F(SchedulerTest, WaitsOutOverload) {
  put({});
  refusal = Code::Overloaded;
  world.pass(32 * kMinute);
  refusal.reset();
  world.pass(kMinute);
  EXPECT_THAT(started, ElementsAre("01:00"));
}

TEST_F(SchedulerTest, FollowsAClockThatJumpsAndRepeatsNothing) {
  put({});
  world.skew += kHour;
  world.pass(kMinute);
  runs.clear();  // as retention would
  world.skew -= kHour;
  world.pass(2 * kHour);
  EXPECT_THAT(started, ElementsAre("01:00", "02:00"));
}

TEST_F(SchedulerTest, ADamagedScheduleStopsNoOther) {
  put({});
  store->put_schedule({"damaged", "{", "{}"});
  restart();
  world.pass(kHour);
  EXPECT_THAT(started, ElementsAre("01:00"));
}

}  // namespace
}  // namespace troth::http

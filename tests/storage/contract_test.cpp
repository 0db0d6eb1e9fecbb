// What runtime/store.h promises, of each store alike.

#include <algorithm>
#include <map>
#include <random>

#include "tests/storage/rig.h"

namespace troth::storage {
namespace {

using namespace runtime;
using testing::ElementsAre;
using testing::IsEmpty;

class Contract : public StorageTest, public testing::WithParamInterface<std::string> {
 protected:
  Contract() { store->add_program({.name = "trip"}); }

  uint32_t below(uint32_t bound) { return chance() % bound; }
  template <class T>
  std::optional<T> perhaps(T value) {
    return below(2) == 0 ? std::optional(value) : std::nullopt;
  }

  std::string location = GetParam() == "sqlite" ? path() : empty_postgres();
  std::unique_ptr<Store> store = open_store(location);
  std::mt19937 chance{1};
};

INSTANTIATE_TEST_SUITE_P(, Contract, testing::Values("sqlite", "postgres"),
                         [](const auto& test) { return test.param; });

bool within(Millis time, const auto& filter) {
  return time >= filter.since.value_or(INT64_MIN) && time < filter.until.value_or(INT64_MAX);
}
bool passes(const auto& wanted, const auto& value) { return !wanted || *wanted == value; }

TEST_P(Contract, ProgramsHaveImmutableVersions) {
  const auto add = [&](const ProgramRecord& program) {
    const Store::Deployed deployed = store->add_program(program);
    return std::pair(deployed.version, deployed.is_new);
  };
  const ProgramRecord one{kAwkward, 1, 10, kAwkward + "source", kAwkward + "automata"};
  EXPECT_EQ(add(one), std::pair(1U, true));
  EXPECT_EQ(add({kAwkward, 9, 11, one.source, one.automata}), std::pair(1U, false));
  EXPECT_EQ(add({kAwkward, 9, 12, one.source, "recompiled"}), std::pair(2U, true));
  EXPECT_EQ(add({kAwkward, 9, 13, one.source, one.automata}), std::pair(3U, true));
  EXPECT_EQ(store->program(kAwkward, 1), one);
  EXPECT_EQ(store->program(kAwkward, 0)->created, 13);
  EXPECT_FALSE(store->program(kAwkward, 4));
  EXPECT_FALSE(store->program("a", 0));
  EXPECT_THAT(store->programs(), ElementsAre(ProgramRecord{kAwkward, 3, 13}, ProgramRecord{"trip", 1}));
  EXPECT_THAT(store->versions(kAwkward),
              ElementsAre(ProgramRecord{kAwkward, 3, 13}, ProgramRecord{kAwkward, 2, 12},
                          ProgramRecord{kAwkward, 1, 10}));
  EXPECT_THAT(store->versions("a"), IsEmpty());
}

TEST_P(Contract, EveryFieldSurvivesReopening) {
  const RunWrite write = full_run(5);
  const std::string reply_key = store->reply_key();
  store->commit({write, new_run(6)});
  store.reset();
  store = open_store(location);
  EXPECT_EQ(store->reply_key(), reply_key);
  EXPECT_EQ(reply_key.size(), 32);
  const StoredRun stored = *store->load(write.run.id);
  EXPECT_EQ(stored.run, write.run);
  EXPECT_EQ(stored.checkpoint, write.checkpoint);
  EXPECT_THAT(stored.tail, ElementsAre(*write.page));
  EXPECT_EQ(store->run(write.run.id)->pledges, write.pledges);
  EXPECT_EQ(store->key(write.keys[0].scope, write.keys[0].key), write.keys[0]);
  EXPECT_FALSE(store->key(write.keys[0].scope, "a"));
  EXPECT_EQ(store->run(run_id(6))->run, new_run(6).run);
}

TEST_P(Contract, MadeUpIdsFindNothing) {
  store->commit({full_run(5)});
  for (const std::string& id : {kAwkward, std::string(), run_id(5, 63) + '\0'}) {
    EXPECT_FALSE(store->run(id));
    EXPECT_FALSE(store->load(id));
    EXPECT_THAT(store->journal(id, 0, 9), IsEmpty());
    EXPECT_THAT(store->pledges({.run = id}), IsEmpty());
  }
}

TEST_P(Contract, LaterWritesChangeTheRunAndItsPledges) {
  store->commit({new_run(5)});
  RunWrite write{.run = new_run(5).run, .reindex = false, .pledges = {{2, "B"}, {1, "A"}, {2, "B", "again"}}};
  write.run.entries = 4;
  write.run.error = kAwkward;
  store->commit({write});
  EXPECT_EQ(store->run(run_id(5))->run, write.run);
  EXPECT_THAT(store->run(run_id(5))->pledges, ElementsAre(write.pledges[1], write.pledges[2]));
  write.reindex = write.run.finished = write.run.needs_attention = true;
  write.run.status = txn::Status::Mixed;
  write.run.wake_at = 9;
  write.pledges = {{1, "A", "id", txn::PledgeKind::Deferred, txn::PledgeState::Committed, "kept", "", 8}};
  store->commit({write});
  EXPECT_THAT(store->runs({.status = txn::Status::Mixed, .needs_attention = true}), ElementsAre(write.run));
  EXPECT_THAT(store->pledges({.state = txn::PledgeState::Committed}),
              ElementsAre(PledgeRecord{run_id(5), write.pledges[0]}));
}

TEST_P(Contract, LoadsTheTailAfterTheCheckpoint) {
  RunWrite write = new_run(5);
  const std::vector<JournalPage> pages{{0, "a", "1"}, {3, "b", "2"}, {4, "c", "3"}, {9, "d", "4"}};
  for (const JournalPage& page : pages) {
    write.page = page;
    store->commit({write});
    write.is_new = false;
  }
  const std::string id = write.run.id;
  EXPECT_EQ(store->load(id)->tail, pages);
  for (const uint64_t entries : {3, 4})
    store->commit({{.run = write.run, .checkpoint = {{entries, "state"}}}});
  EXPECT_EQ(store->load(id)->checkpoint->entries, 4);
  EXPECT_THAT(store->load(id)->tail, ElementsAre(pages[2], pages[3]));
  write.run.finished = true;
  store->commit({{.run = write.run, .drop_checkpoint = true}});
  EXPECT_FALSE(store->load(id)->checkpoint);
  EXPECT_THAT(store->load(id)->tail, IsEmpty());

  EXPECT_THAT(store->journal(id, 2, 2), ElementsAre(pages[0], pages[1]));
  EXPECT_THAT(store->journal(id, 4, 9), ElementsAre(pages[2], pages[3]));
  EXPECT_THAT(store->journal(id, UINT64_MAX, 9), ElementsAre(pages[3]));
}

TEST_P(Contract, AFailedBatchStoresNothingAndTheStoreGoesOn) {
  store->commit({full_run(5)});
  RunWrite same_key = new_run(7);
  same_key.keys = full_run(5).keys;
  RunWrite same_page{.run = full_run(5).run, .page = {{0, "rewritten"}}};
  for (const RunWrite& bad : {same_key, same_page, full_run(5)}) {
    EXPECT_THROW(store->commit({new_run(6), bad}), StoreError);
    EXPECT_THAT(store->run_ids("", 9), ElementsAre(run_id(5, 63)));
  }
  store->commit({});
  store->commit({new_run(6)});
  EXPECT_THAT(store->run_ids(run_id(5, 63), 9), ElementsAre(run_id(6)));
  EXPECT_THAT(store->run_ids("", 1), ElementsAre(run_id(5, 63)));
}

TEST_P(Contract, TakesLargeValuesAndBatches) {
  std::string noise(9 << 20, '\0');
  for (size_t i = 0; i < 20'000; ++i) noise[i] = static_cast<char>(below(256));
  std::vector<RunWrite> batch{new_run(1), new_run(2), new_run(3)};
  for (RunWrite& write : batch) write.checkpoint = {0, noise};
  const std::string site = noise.substr(0, 20'000);
  batch[0].pledges = {{1, site + "a"}, {2, site + "b"}};
  store->commit(batch);
  EXPECT_TRUE(store->load(run_id(3))->checkpoint->bytes == noise);
  EXPECT_EQ(store->pledges({}).size(), 2);
  EXPECT_THAT(store->pledges({.site = site + "a"}),
              ElementsAre(PledgeRecord{run_id(1), batch[0].pledges[0]}));
}

TEST_P(Contract, RunsAreFilteredAndPagedAsANaiveModelWould) {
  const std::vector<std::string> names{"trip", "tripe", kAwkward};
  for (const std::string& name : names) store->add_program({.name = name});
  std::vector<RunWrite> batch;
  for (uint32_t i = 0; i < 150; ++i) {
    RunRecord& run = batch.emplace_back(new_run(1000 - i / 3, 9 - i % 3)).run;
    run.program = names[below(3)];
    run.status = static_cast<txn::Status>(below(8));
    run.needs_attention = below(3) == 0;
  }
  store->commit(batch);
  for (int trial = 0; trial < 200; ++trial) {
    RunFilter filter{perhaps(names[below(3)]),
                     perhaps(static_cast<txn::Status>(below(8))),
                     perhaps(below(2) == 0),
                     perhaps<Millis>(940 + below(40)),
                     perhaps<Millis>(970 + below(40)),
                     "",
                     1 + below(40)};
    std::vector<RunRecord> expected;
    for (const RunWrite& write : batch) {
      const RunRecord& run = write.run;
      if (passes(filter.program, run.program) && passes(filter.status, run.status) &&
          passes(filter.needs_attention, run.needs_attention) && within(run.created, filter)) {
        expected.push_back(run);
      }
    }
    std::vector<RunRecord> found;
    for (auto page = store->runs(filter); !page.empty(); page = store->runs(filter)) {
      ASSERT_EQ(page.size(), std::min<size_t>(filter.limit, expected.size() - found.size())) << trial;
      found.insert(found.end(), page.begin(), page.end());
      filter.before = page.back().id;
    }
    ASSERT_EQ(found, expected) << trial;
  }
}

TEST_P(Contract, PledgesAreFilteredAndPagedAsANaiveModelWould) {
  const std::vector<std::string> sites{"", "Hotel", "Hotels", kAwkward};
  std::map<PledgeCursor, PledgeRecord, std::greater<>> model;
  std::vector<RunWrite> batch;
  for (Millis start = 0; start < 15; ++start) {
    RunWrite& write = batch.emplace_back(new_run(start));
    Millis time = start;
    for (txn::CallNumber call = 1; call <= 10; ++call, time += below(3)) {
      write.pledges.push_back({.call = call,
                               .site = sites[below(4)],
                               .state = static_cast<txn::PledgeState>(below(6)),
                               .time = time});
      model[{time, write.run.id, call}] = {write.run.id, write.pledges.back()};
    }
  }
  store->commit(batch);
  for (int trial = 0; trial < 200; ++trial) {
    PledgeFilter filter{perhaps(run_id(below(15))),
                        perhaps(sites[below(4)]),
                        perhaps(static_cast<txn::PledgeState>(below(6))),
                        perhaps<Millis>(below(15)),
                        perhaps<Millis>(10 + below(20)),
                        std::nullopt,
                        1 + below(20)};
    std::vector<PledgeRecord> expected;
    for (const auto& [cursor, one] : model) {
      if (passes(filter.run, one.run) && passes(filter.site, one.pledge.site) &&
          passes(filter.state, one.pledge.state) && within(cursor.time, filter)) {
        expected.push_back(one);
      }
    }
    std::vector<PledgeRecord> found;
    for (auto page = store->pledges(filter); !page.empty(); page = store->pledges(filter)) {
      ASSERT_EQ(page.size(), std::min<size_t>(filter.limit, expected.size() - found.size())) << trial;
      found.insert(found.end(), page.begin(), page.end());
      filter.before = {page.back().pledge.time, page.back().run, page.back().pledge.call};
    }
    ASSERT_EQ(found, expected) << trial;
  }
}

TEST_P(Contract, WakesComeInOrderOfTime) {
  std::vector<RunWrite> batch{new_run(1), new_run(2), new_run(3), new_run(4)};
  batch[0].run.wake_at = batch[3].run.wake_at = 70;
  batch[2].run.wake_at = kAwake;
  store->commit(batch);
  EXPECT_THAT(store->wakes({kAwake, ""}, 2), ElementsAre(Wake{kAwake, run_id(3)}, Wake{70, run_id(1)}));
  EXPECT_THAT(store->wakes({70, run_id(1)}, 9), ElementsAre(Wake{70, run_id(4)}));
  store->commit({{.run = new_run(4).run}});
  EXPECT_THAT(store->wakes({70, run_id(1)}, 9), IsEmpty());
}

TEST_P(Contract, SchedulesAreReplacedOnlyAsTheyWereRead) {
  const ScheduleRecord old{"b", kAwkward, "1"};
  const ScheduleRecord next{"b", kAwkward, "2"};
  for (const ScheduleRecord& record : {next, old, ScheduleRecord{"a"}}) store->put_schedule(record);
  EXPECT_FALSE(store->replace_schedule({"b", "other", "1"}, next));
  EXPECT_TRUE(store->replace_schedule(old, next));
  EXPECT_FALSE(store->replace_schedule(old, old));
  EXPECT_THAT(store->schedules(), ElementsAre(ScheduleRecord{"a"}, next));
  EXPECT_TRUE(store->remove_schedule("b"));
  EXPECT_FALSE(store->remove_schedule("b"));
  EXPECT_FALSE(store->replace_schedule(next, old));
  EXPECT_THAT(store->schedules(), ElementsAre(ScheduleRecord{"a"}));
}

TEST_P(Contract, RetentionRemovesOnlyOldFinishedRunsAndParentsFirst) {
  const RunWrite child = full_run(2);
  std::vector<RunWrite> batch{new_run(1), child, new_run(3), new_run(4), new_run(5), new_run(6)};
  for (RunWrite& write : batch) {
    write.run.status = txn::Status::Committed;
    write.run.finished = true;
  }
  batch[0].run.updated = 50;
  batch[2].run.finished = false;
  batch[3].run.updated = 100;
  store->commit(batch);
  EXPECT_EQ(store->remove_finished(50, 1), 1);
  EXPECT_EQ(store->remove_finished(50, 9), 1);
  EXPECT_EQ(store->remove_finished(100, 9), 1);
  EXPECT_TRUE(store->run(child.run.id));
  EXPECT_EQ(store->remove_finished(100, 9), 1);
  EXPECT_THAT(store->run_ids("", 9), ElementsAre(run_id(3), run_id(4)));
  EXPECT_THAT(store->orphans(), IsEmpty());
  EXPECT_FALSE(store->key(child.keys[0].scope, child.keys[0].key));
  store->commit({new_run(2, 63)});
  EXPECT_FALSE(store->load(child.run.id)->checkpoint);
}

TEST_P(Contract, FindsRowsThatHaveNoRun) {
  store->commit(
      {full_run(1), {.run = new_run(2).run, .page = {{0, "a"}}}, {.run = new_run(3).run, .pledges = {{1}}}});
  EXPECT_THAT(store->orphans(), ElementsAre(run_id(2), run_id(3)));
}

TEST_P(Contract, ASecondEngineIsRefusedButReadersAreNot) {
  const auto own = store->open_reader();
  const auto other = open_reader(location);
  EXPECT_THAT([&] { open_store(location); }, fails_with("in use by another Troth engine"));
  EXPECT_THAT([&] { open_for_serving(location); }, fails_with("in use by"));
  store->commit({new_run(1)});
  EXPECT_TRUE(own->run(run_id(1)));
  EXPECT_TRUE(other->run(run_id(1)));
}

}  // namespace
}  // namespace troth::storage

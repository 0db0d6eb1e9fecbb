#include <future>
#include <thread>

#include "storage/postgres/schema.h"
#include "tests/storage/rig.h"

namespace troth::storage::postgres {
namespace {

using namespace runtime::cluster;
using runtime::Partitions;
using runtime::StoreError;
using testing::ElementsAre;
using testing::IsEmpty;

bool eventually(const std::function<bool()>& condition) {
  for (int tries = 0; tries < 3000; ++tries) {
    if (condition()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return false;
}

struct Member : Served {
  explicit Member(const std::string& url) : Served(open_for_serving(url)) {}

  Holding renew() const { return hub->renew(lease, true); }
  bool comes_to_hold_all() const {
    return eventually([this] { return renew().partitions.all(); });
  }
  Mail exchange(const Mail& out = {}, Partitions taking = {}) const {
    return hub->exchange(lease, out, taking);
  }
};

class Postgres : public StorageTest {
 protected:
  Postgres() { shell.open(); }

  int64_t count(const char* sql) {
    Rows row = shell.run(sql);
    return row.next() ? row.integer() : -1;
  }
  void end_other_sessions() {
    shell.run_script(
        "SELECT pg_terminate_backend(pid, 30000) FROM pg_stat_activity"
        " WHERE application_name LIKE 'troth %' AND pid <> pg_backend_pid()");
  }

  std::string url = empty_postgres();
  Connection shell{Address(url)};
};

TEST_F(Postgres, NodesThatStartTogetherMigrateOnce) {
  std::vector<std::future<Served>> starting(6);
  for (auto& node : starting) node = std::async(std::launch::async, open_for_serving, url);
  std::vector<Served> nodes;
  for (auto& node : starting) {
    nodes.push_back(node.get());
    EXPECT_EQ(nodes.back().store->reply_key(), nodes.front().store->reply_key());
  }
  EXPECT_EQ(count("SELECT count(*) FROM leases"), 6);
}

TEST_F(Postgres, MigratesAllOrNothingAndNotUnderAnOlderNode) {
  std::vector<const char*> scripts(migrations().begin(), migrations().end());
  scripts.insert(scripts.end(), {"ALTER TABLE runs ADD COLUMN added integer DEFAULT 7", "nonsense"});
  auto older = open_store(url);
  older->commit({new_run(1)});
  EXPECT_THAT([&] { migrate(shell, scripts); }, fails_with("stop the older release's servers"));
  older.reset();
  shell.open();
  end_other_sessions();
  EXPECT_THAT([&] { migrate(shell, scripts); }, fails_with("syntax error"));
  scripts.pop_back();
  shell.open();
  for (int twice = 0; twice < 2; ++twice) migrate(shell, scripts);
  EXPECT_EQ(count("SELECT added FROM runs"), 7);
  EXPECT_THAT([&] { open_store(url); }, fails_with("newer Troth"));
  EXPECT_THAT([&] { open_reader(url); }, fails_with("newer Troth"));
}

TEST_F(Postgres, RefusesAnotherProgramsSchema) {
  EXPECT_THAT([&] { open_reader(url); }, fails_with("not a Troth database"));
  shell.run_script("CREATE SCHEMA troth; CREATE TABLE troth.meta (format integer)");
  EXPECT_THAT([&] { open_store(url); }, fails_with("not Troth's"));
  EXPECT_EQ(count("SELECT count(*) FROM pg_tables WHERE schemaname = 'troth'"), 1);
}

TEST_F(Postgres, NoErrorQuotesThePassword) {
  const std::string place = url.substr(url.find('@'));
  for (const std::string& bad :
       {"postgresql://troth:sesame" + place, "postgresql://troth:%sesame" + place,
        "postgresql://troth:a@sesame" + place, "postgresql://troth:sesame/a" + place,
        "postgres://troth" + place + "?password=sesame", "postgres://troth" + place + "?password=a&sesame",
        "mysql://troth:sesame" + place, "postgresql:/troth:sesame" + place, "troth:sesame" + place,
        "postgres://troth" + place + "&password=sesame", std::string("dbname=troth password=sesame")}) {
    EXPECT_THAT([&] { open_store(bad); },
                testing::ThrowsMessage<StoreError>(Not(testing::HasSubstr("sesame"))));
  }
  EXPECT_EQ(shown(url), "postgresql://troth" + place);
}

TEST_F(Postgres, CommitsAreSynchronousWhateverTheDefault) {
  Connection db{Address(url + "?options=-csynchronous_commit%3Doff")};
  db.open();
  Rows setting = db.run("SHOW synchronous_commit");
  ASSERT_TRUE(setting.next());
  EXPECT_EQ(setting.text(), "on");
}

TEST_F(Postgres, GivesUpOnASilentServer) {
  EXPECT_THAT([&] { shell.run_all({{"SELECT pg_sleep(5)"}}, 50); }, fails_with("no answer"));
  EXPECT_FALSE(shell.is_open());
}

TEST_F(Postgres, ASoleEngineGoesOnAfterAProbeAndReadersAtOnce) {
  const auto store = open_store(url);
  const auto reader = store->open_reader();
  store->commit({new_run(1)});
  end_other_sessions();
  EXPECT_TRUE(reader->run(run_id(1)));
  EXPECT_THROW(store->commit({new_run(2)}), StoreError);
  EXPECT_FALSE(store->run(run_id(2)));
  EXPECT_THROW(store->commit({new_run(2)}), StoreError);
  store->commit({});
  store->commit({new_run(2)});
  EXPECT_TRUE(reader->run(run_id(2)));
}

TEST_F(Postgres, PartitionsAreSharedAndEachWriteIsFenced) {
  const Member a(url);
  EXPECT_THAT([&] { a.store->commit({new_run(1)}); }, fails_with("does not hold"));
  EXPECT_TRUE(a.renew().partitions.all());
  const Member b(url);
  const Member c(url);
  EXPECT_THAT((std::vector{a.renew().share, b.renew().share, c.renew().share}), ElementsAre(22, 21, 21));
  EXPECT_TRUE(b.renew().partitions.none());
  const Partitions last = Partitions().set(63);
  b.hub->release(b.lease, last);
  EXPECT_TRUE(a.renew().partitions.all());
  a.hub->release(a.lease, last);
  EXPECT_TRUE(b.hub->renew(b.lease, false).partitions.none());
  EXPECT_EQ(b.renew().partitions, last);
  EXPECT_THAT([&] { a.store->commit({new_run(1), new_run(1, 63)}); }, fails_with("does not hold"));
  b.store->commit({new_run(1, 63)});
  EXPECT_THAT(a.store->run_ids("", 9), ElementsAre(run_id(1, 63)));

  shell.run("DELETE FROM leases WHERE epoch = $1", {a.lease});
  EXPECT_THAT([&] { a.store->commit({}); }, fails_with("lost its lease"));
  EXPECT_THAT([&] { a.store->put_schedule({"late"}); }, fails_with("lost its lease"));
  EXPECT_THAT([&] { a.store->add_program({"late"}); }, fails_with("lost its lease"));
  EXPECT_THAT([&] { a.renew(); }, fails_with("lost its lease"));
}

TEST_F(Postgres, ALeaseEndsWithItsSessionHoweverLongItHasLeft) {
  std::optional<Member> old(url);
  old->renew();
  shell.run_script("UPDATE leases SET expires = now() + '1 day'");
  old.reset();
  EXPECT_TRUE(Member(url).comes_to_hold_all());
}

// The old holder is stopped inside its transaction, with the lease's row locked.
TEST_F(Postgres, AnExpiredLeaseMovesOnlyOnceItsTransactionIsOver) {
  open_store(url);
  shell.run_script("SELECT take_lease(86400000)");
  shell.run_script("UPDATE partitions SET lease = (SELECT epoch FROM leases)");
  const Member next(url);
  Connection clock{Address(url)};
  clock.open();
  shell.run_script(
      "BEGIN; SELECT fence(epoch, -1) FROM leases WHERE pid = pg_backend_pid();"
      "INSERT INTO schedules VALUES ('late', '', '')");
  EXPECT_TRUE(next.renew().partitions.none());
  clock.run("UPDATE leases SET expires = now() WHERE epoch <> $1", {next.lease});
  EXPECT_TRUE(next.comes_to_hold_all());
  EXPECT_THROW(shell.run_script("COMMIT"), StoreError);
  EXPECT_THAT(next.store->schedules(), IsEmpty());
}

TEST_F(Postgres, AMemberComesBackOnlyByJoiningAndThenHoldsNothing) {
  Member node(url);
  node.renew();
  end_other_sessions();
  for (int twice = 0; twice < 2; ++twice) EXPECT_THROW(node.store->commit({}), StoreError);
  EXPECT_THAT([&] { node.renew(); }, fails_with("lost its lease"));
  const Epoch old = std::exchange(node.lease, node.hub->join());
  EXPECT_GT(node.lease, old);
  EXPECT_THAT([&] { node.store->commit({new_run(1)}); }, fails_with("does not hold"));
  EXPECT_TRUE(node.comes_to_hold_all());
  shell.run_script("UPDATE meta SET reply_key = 'another'");
  EXPECT_THAT([&] { node.hub->join(); }, fails_with("has been replaced"));
}

TEST_F(Postgres, ALetterIsTakenAtMostOnceAndNeverLate) {
  std::atomic<Epoch> rung = 0;
  const Member owner(url);
  owner.renew();
  const Member sender(url);
  owner.hub->listen([&](Epoch epoch) { rung = epoch; });
  ASSERT_TRUE(eventually([&] {
    shell.run_script("NOTIFY troth, '-1'");
    return rung == -1;
  }));
  const Mail first = sender.exchange(
      {.letters = {{1, 63, kAwkward, 60'000}, {2, 63, "expired", -1}, {3, 5, "later", 60'000}}});
  EXPECT_THAT(first.answers, ElementsAre(testing::FieldsAre(sender.lease, 2, std::nullopt, false)));
  EXPECT_TRUE(eventually([&] { return rung == owner.lease; }));
  EXPECT_THAT(owner.exchange({}, Partitions().set(63)).letters,
              ElementsAre(testing::FieldsAre(1, 63, kAwkward, 0, sender.lease)));
  EXPECT_THAT(sender.exchange().answers, IsEmpty());
  EXPECT_THAT(owner.exchange({.answers = {{sender.lease, 1, kAwkward}}}, ~Partitions()).letters,
              ElementsAre(testing::Field(&Letter::ticket, 3)));
  EXPECT_THAT(sender.exchange().answers, ElementsAre(testing::FieldsAre(sender.lease, 1, kAwkward, true)));

  // The taker of the third dies, having posted one of its own.
  owner.exchange({.letters = {{1, 0, "orphan", 60'000}}});
  owner.hub->leave();
  ASSERT_TRUE(sender.comes_to_hold_all());
  const Mail last = sender.exchange({}, ~Partitions());
  EXPECT_THAT(last.letters, IsEmpty());
  EXPECT_THAT(last.answers, ElementsAre(testing::FieldsAre(sender.lease, 3, std::nullopt, true)));
  EXPECT_EQ(count("SELECT count(*) FROM mail"), 0);
}

TEST_F(Postgres, MovesEveryTableFromSqliteOnce) {
  const runtime::RunWrite write = full_run(5);
  const runtime::ProgramRecord program{"trip", 1, 3, kAwkward, kAwkward};
  auto source = open_store(path());
  const std::string key = source->reply_key();
  source->add_program(program);
  source->put_schedule({"nightly", kAwkward, "{}"});
  std::vector<runtime::RunWrite> batch{write};
  for (Millis time = 10; time < 2100; ++time) batch.push_back(new_run(time));
  source->commit(batch);
  EXPECT_THAT([&] { move_database(path(), url); }, fails_with("in use"));
  source.reset();
  open_store(url)->add_program(program);
  EXPECT_THAT([&] { move_database(path(), url); }, fails_with("has programs or runs already"));
  // Cut short, just before its commit.
  shell.run_script("DELETE FROM programs; ALTER TABLE meta ADD CONSTRAINT fails CHECK (false) NOT VALID");
  EXPECT_THAT([&] { move_database(path(), url); }, fails_with("fails"));
  EXPECT_EQ(count("SELECT count(*) FROM runs"), 0);
  open_store(path());
  shell.run_script("ALTER TABLE meta DROP CONSTRAINT fails");

  EXPECT_THAT(move_database(path(), url), testing::FieldsAre(1, batch.size(), batch.size(), 1));
  EXPECT_THAT([&] { move_database(path(), url); }, fails_with("already"));
  EXPECT_THAT([&] { move_database(path(), url + "2"); }, fails_with("was moved to"));
  EXPECT_THAT([&] { open_store(path()); }, fails_with("was moved to"));
  const auto before = open_reader(path());
  const auto after = open_store(url);
  EXPECT_EQ(after->reply_key(), key);
  EXPECT_EQ(after->program("trip", 0), program);
  EXPECT_EQ(after->schedules(), before->schedules());
  EXPECT_EQ(after->runs({.limit = 9999}), before->runs({.limit = 9999}));
  EXPECT_EQ(after->run(write.run.id)->pledges, write.pledges);
  EXPECT_EQ(after->load(write.run.id)->checkpoint, write.checkpoint);
  EXPECT_THAT(after->load(write.run.id)->tail, ElementsAre(*write.page));
  EXPECT_EQ(after->key(write.keys[0].scope, write.keys[0].key), write.keys[0]);
  shell.run_script("DROP SCHEMA troth CASCADE");
  EXPECT_THAT([&] { move_database(path(), url); }, fails_with("already"));
}

}  // namespace
}  // namespace troth::storage::postgres

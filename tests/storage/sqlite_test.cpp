#include <fstream>
#include <sstream>
#include <thread>

#include "base/bytes.h"
#include "storage/sqlite/schema.h"
#include "tests/storage/rig.h"

namespace troth::storage::sqlite {
namespace {

using Access = Connection::Access;

class Sqlite : public StorageTest {
 protected:
  void shell(const std::string& sql) const { Connection({path()}, Access::Write).run_script(sql); }

  std::string bytes() const {
    std::ostringstream all;
    all << std::ifstream(path(), std::ios::binary).rdbuf();
    return all.str();
  }

  void expect_refused_untouched(const std::string& cause) const {
    const std::string before = bytes();
    EXPECT_THAT([&] { storage::open_store(path()); }, fails_with(cause));
    EXPECT_THROW(storage::open_reader(path()), runtime::StoreError);
    EXPECT_TRUE(bytes() == before);
  }
};

TEST_F(Sqlite, RefusesANewerFile) {
  storage::open_store(path());
  shell("PRAGMA user_version = 999");
  expect_refused_untouched("newer Troth");
}

TEST_F(Sqlite, RefusesANewerFormatThatIsStillInTheLog) {
  storage::open_store(path());
  Connection newer({path()}, Access::Write);
  newer.run_script("PRAGMA user_version = 999");
  expect_refused_untouched("newer Troth");
}

TEST_F(Sqlite, RefusesOtherProgramsFiles) {
  shell("CREATE TABLE runs (miles)");
  expect_refused_untouched("not a Troth database");
  std::ofstream(path()) << "my notes\n";
  expect_refused_untouched("not a Troth database");
}

TEST_F(Sqlite, AReaderMakesNoFile) {
  EXPECT_THROW(storage::open_reader(path()), runtime::StoreError);
  EXPECT_FALSE(std::filesystem::exists(path()));
}

TEST_F(Sqlite, MigratesAllOrNothing) {
  storage::open_store(path())->commit({new_run(1)});
  Connection db({path()}, Access::Write);
  std::vector<const char*> scripts(migrations().begin(), migrations().end());
  scripts.insert(scripts.end(), {"ALTER TABLE runs ADD COLUMN added DEFAULT 7", "nonsense"});
  EXPECT_THROW(migrate(db, scripts), runtime::StoreError);
  EXPECT_EQ(db.integer("PRAGMA user_version"), migrations().size());
  scripts.pop_back();
  for (int twice = 0; twice < 2; ++twice) migrate(db, scripts);
  EXPECT_EQ(db.integer("PRAGMA user_version"), scripts.size());
  EXPECT_EQ(db.integer("SELECT added FROM runs"), 7);
}

TEST_F(Sqlite, WaitsOutAnotherWriter) {
  const auto store = storage::open_store(path());
  Connection other({path()}, Access::Write);
  other.run_script("BEGIN IMMEDIATE");
  const std::jthread later([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
    other.run_script("COMMIT");
  });
  store->commit({new_run(1)});
  EXPECT_TRUE(store->run(run_id(1)));
}

TEST_F(Sqlite, BacksUpBesideAnEngineAndOverwritesNothing) {
  const auto store = storage::open_store(path());
  store->commit({full_run(1)});
  storage::back_up(path(), path("copy.db"));
  store->commit({new_run(2)});
  EXPECT_THAT([&] { storage::back_up(path(), path("copy.db")); }, fails_with("exists"));
  const auto copy = storage::open_store(path("copy.db"));
  EXPECT_THAT(copy->runs({}), testing::ElementsAre(full_run(1).run));
  EXPECT_EQ(copy->reply_key(), store->reply_key());
}

TEST_F(Sqlite, ARowThatMakesNoSenseIsCorruptData) {
  const auto store = storage::open_store(path());
  store->commit({new_run(1), new_run(2)});
  shell("UPDATE runs SET status = 'odd' WHERE created = 1");
  EXPECT_THROW(store->load(run_id(1)), CorruptData);
  EXPECT_TRUE(store->load(run_id(2)));
}

}  // namespace
}  // namespace troth::storage::sqlite

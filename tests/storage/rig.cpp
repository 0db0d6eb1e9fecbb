#include "tests/storage/rig.h"

#include <cstdio>
#include <cstdlib>

#include "base/check.h"
#include "storage/postgres/connection.h"

namespace troth::storage {
namespace {

struct Server {
  Server() : helper(popen(PYTHON " -B tests/support/postgres.py", "re")) {
    char line[256] = {};
    TROTH_CHECK(helper != nullptr && fgets(line, sizeof line, helper) != nullptr);
    url = line;
    url.pop_back();
  }
  Server(const Server&) = delete;
  ~Server() { pclose(helper); }

  FILE* helper;
  std::string url;
};

}  // namespace

StorageTest::StorageTest() {
  std::string pattern = std::filesystem::temp_directory_path() / "troth-XXXXXX";
  TROTH_CHECK(mkdtemp(pattern.data()) != nullptr);
  folder_ = pattern;
}

StorageTest::~StorageTest() { std::filesystem::remove_all(folder_); }

std::string StorageTest::empty_postgres() {
  static const Server server;
  postgres::Connection db{postgres::Address(server.url)};
  db.open();
  db.run_script("DROP SCHEMA IF EXISTS troth CASCADE");
  return server.url;
}

std::string run_id(Millis time, uint32_t partition) { return runtime::make_run_id(time, 7, partition); }

runtime::RunWrite new_run(Millis time, uint32_t partition) {
  return {.run = {.id = run_id(time, partition),
                  .program = "trip",
                  .version = 1,
                  .created = time,
                  .updated = time},
          .is_new = true};
}

runtime::RunWrite full_run(Millis time) {
  runtime::RunWrite write = new_run(time, 63);
  runtime::RunRecord& run = write.run;
  run.parent_call = runtime::call_id(run_id(1), 3);
  run.depth = 2;
  run.bindings = kAwkward + "bindings";
  run.traceparent = "trace";
  run.status = txn::Status::Settling;
  run.paused = run.needs_attention = true;
  run.result = kAwkward + "result";
  run.error = "";
  run.cleanup_pending = UINT32_MAX;
  run.wake_at = INT64_MAX;
  run.entries = uint64_t{1} << 40;
  run.head = kAwkward + "head";
  write.page = {0, kAwkward + "page", kAwkward + "hash"};
  write.checkpoint = {0, kAwkward + "state"};
  write.pledges = {{UINT32_MAX, kAwkward + "site", kAwkward + "id", txn::PledgeKind::Instant,
                    txn::PledgeState::Stuck, kAwkward + "reason", kAwkward + "source", -5, time}};
  write.keys = {{kAwkward + run.id, kAwkward + "key", run.id, kAwkward + "print"}};
  return write;
}

}  // namespace troth::storage

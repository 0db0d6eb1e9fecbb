#include "tests/simulation/world/world.h"

#include <cstdio>

#include "storage/sqlite/connection.h"

namespace troth::simulation {
namespace {

constexpr Millis kTimeOfDay = 1'900'000'000'000;

// Most seeds start from this, to save making the tables. Its small pages are quick to write, and split often.
const std::string& empty_database() {
  static const std::string bytes = [] {
    const Disk disk("template", 0);
    storage::sqlite::open_store(disk.location()).reset();
    storage::sqlite::Connection(disk.location(), storage::sqlite::Connection::Access::Write)
        .run_script(
            "PRAGMA journal_mode = DELETE; PRAGMA page_size = 1024; VACUUM; PRAGMA journal_mode = WAL");
    return disk.database();
  }();
  return bytes;
}

}  // namespace

World::World(uint64_t seed, bool prints_trace, Coverage& coverage)
    : chance(seed),
      scheduler{chance.next(),
                kTimeOfDay,
                {chance.pick<int64_t>({20, 500, 5000}), chance.pick<int64_t>({100, 3000, 40'000})}},
      disk{"simulated", chance.next(), chance.one_in(16) ? "" : empty_database()},
      prints_trace_(prints_trace),
      coverage_(coverage) {
  if (disk.database().empty()) reached("disk: new database");
}

void World::trace(std::string_view line) {
  digest_ = Chance(digest_ ^ std::hash<std::string_view>()(line)).next() + scheduler.steady();
  if (!prints_trace_) return;
  std::printf("%9.3f  %.*s\n", static_cast<double>(scheduler.steady()) / 1000, static_cast<int>(line.size()),
              line.data());
  std::fflush(stdout);
}

void World::violate(const std::string& what) {
  trace("VIOLATION: " + what);
  if (!violation_) violation_ = what;
}

}  // namespace troth::simulation

#pragma once

#include <gmock/gmock.h>

#include <filesystem>

#include "storage/open.h"

namespace troth::storage {

// A folder of its own, and on request an empty PostgreSQL database.
class StorageTest : public testing::Test {
 protected:
  StorageTest();
  ~StorageTest() override;

  std::string path(const std::string& name = "troth.db") const { return folder_ / name; }
  // Empties it first. One server serves the whole program.
  static std::string empty_postgres();

 private:
  std::filesystem::path folder_;
};

// With NUL, bytes that are not UTF-8, and all that SQL and array literals make something of.
inline const std::string kAwkward = std::string("a\0\xff'\"\\{,}%", 10) + "é😀";

std::string run_id(Millis time, uint32_t partition = 0);
// A new run of version 1 of "trip", with no journal.
runtime::RunWrite new_run(Millis time, uint32_t partition = 0);
// One that has a row in every table, and something in every field.
runtime::RunWrite full_run(Millis time);

inline auto fails_with(const std::string& cause) {
  return testing::ThrowsMessage<runtime::StoreError>(testing::HasSubstr(cause));
}

}  // namespace troth::storage

#include "storage/open.h"

#include "storage/sqlite/sqlite.h"

namespace troth::storage {

std::unique_ptr<runtime::Store> open_store(const std::string& location) {
  return sqlite::open_store({location});
}

std::unique_ptr<runtime::StoreReader> open_reader(const std::string& location) {
  return sqlite::open_reader({location});
}

void back_up(const std::string& location, const std::string& destination) {
  sqlite::back_up({location}, destination);
}

}  // namespace troth::storage

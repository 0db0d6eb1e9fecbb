#pragma once

#include "runtime/store.h"

namespace troth::storage::sqlite {

struct Location {
  std::string path;
  // A registered SQLite VFS in place of the real file system. Whoever gives one keeps other engines out.
  std::string vfs;
};

// As in storage/open.h.
std::unique_ptr<runtime::Store> open_store(const Location& location);
std::unique_ptr<runtime::StoreReader> open_reader(const Location& location);
void back_up(const Location& location, const std::string& destination);

}  // namespace troth::storage::sqlite

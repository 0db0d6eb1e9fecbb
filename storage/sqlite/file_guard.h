#pragma once

#include <string>

namespace troth::storage::sqlite {

// Looks at a database file's header before SQLite can touch it, and keeps other engines out for as
// long as it lives. Closing any descriptor of a file drops the process's POSIX locks on it, so it
// must outlive every connection. Throws StoreError.
class FileGuard {
 public:
  explicit FileGuard(const std::string& path);
  FileGuard(const FileGuard&) = delete;
  ~FileGuard();

 private:
  void inspect(const std::string& path) const;

  int file_;
};

}  // namespace troth::storage::sqlite

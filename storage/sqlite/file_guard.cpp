#include "storage/sqlite/file_guard.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "storage/sqlite/schema.h"

namespace troth::storage::sqlite {
namespace {

// From SQLite's file format.
constexpr size_t kHeaderBytes = 100;
constexpr size_t kUserVersionAt = 60;
constexpr size_t kApplicationIdAt = 68;

runtime::StoreError cannot_open(const std::string& path) {
  return runtime::StoreError{"cannot open the database " + path +
                             " for writing: " + std::generic_category().message(errno)};
}

}  // namespace

// Runs hold customers' data, so a new file is for its owner alone.
FileGuard::FileGuard(const std::string& path)
    : file_(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600)) {
  if (file_ < 0) throw cannot_open(path);
  try {
    inspect(path);
  } catch (...) {
    close(file_);
    throw;
  }
}

FileGuard::~FileGuard() { close(file_); }

void FileGuard::inspect(const std::string& path) const {
  // flock() is apart from SQLite's own locks, so readers never meet it, and it ends with the process.
  if (flock(file_, LOCK_EX | LOCK_NB) != 0) {
    if (errno != EWOULDBLOCK) throw cannot_open(path);
    throw runtime::StoreError(
        path + " is in use by another Troth engine; stop that one, or give this one its own --db");
  }
  unsigned char header[kHeaderBytes] = {};
  const ssize_t size = pread(file_, header, sizeof header, 0);
  if (size < 0) throw cannot_open(path);
  const auto number_at = [&](size_t at) {
    return int64_t{header[at]} << 24 | header[at + 1] << 16 | header[at + 2] << 8 | header[at + 3];
  };
  if (size > 0) check_format(path, number_at(kApplicationIdAt), number_at(kUserVersionAt));
}

}  // namespace troth::storage::sqlite

#include "tests/simulation/world/disk.h"

#include <sqlite3.h>

#include <algorithm>
#include <utility>

namespace troth::simulation {
namespace {

constexpr size_t kSector = 512;

void write_back(Disk::File& file, size_t from, size_t to) {
  to = std::min(to, file.cached.size());
  if (from >= to) return;
  if (file.durable.size() < to) file.durable.resize(to);
  file.cached.copy(&file.durable[from], to - from, from);
}

}  // namespace

Disk::Disk(std::string name, uint64_t seed, const std::string& database)
    : name_(std::move(name)), chance_(seed), vfs_(make_vfs(*this, name_.c_str())) {
  files_[kDatabase] = std::make_shared<File>(File{database, database});
  sqlite3_vfs_register(vfs_.get(), 0);
}

Disk::~Disk() { sqlite3_vfs_unregister(vfs_.get()); }

std::unique_ptr<Disk> Disk::synced_copy() const {
  auto copy = std::make_unique<Disk>(name_ + "-copy", 0);
  for (const auto& [path, file] : files_) copy->files_[path] = std::make_shared<File>(File{file->durable});
  return copy;
}

void Disk::arm(Fault fault, uint64_t after) {
  armed_ = fault;
  fuse_ = after;
}

Disk::Fault Disk::take_struck() { return std::exchange(struck_, Fault::None); }

bool Disk::strikes(Fault possible) {
  if (armed_ != possible && armed_ != Fault::Halt) return false;
  if (fuse_-- > 0) return false;
  struck_ = std::exchange(armed_, Fault::None);
  halted_ = struck_ == Fault::Halt;
  return true;
}

// None of the sectors, all, or any: a drive writes them in the order that it likes.
void Disk::write_back_some(File& file) {
  const auto odds = chance_.pick<uint64_t>({0, 0, 1, 2});
  for (const auto& [from, to] : std::exchange(file.unsynced, {})) {
    for (size_t sector = from - from % kSector; sector < to; sector += kSector) {
      if (chance_.one_in(odds)) write_back(file, std::max(from, sector), std::min(to, sector + kSector));
    }
  }
}

bool Disk::lose_power() {
  bool any = false;
  for (const auto& [path, file] : files_) {
    any = any || !file->unsynced.empty();
    write_back_some(*file);
    if (chance_.one_in(2)) file->durable.resize(file->cached.size());
    file->cached = file->durable;
  }
  return any;
}

std::shared_ptr<Disk::File> Disk::open(const char* path, bool create) {
  if (path == nullptr) return std::make_shared<File>();
  if (const auto found = files_.find(path); found != files_.end()) return found->second;
  if (!create || halted_) return nullptr;
  return files_[path] = std::make_shared<File>();
}

int Disk::remove(const char* path) {
  if (halted_ || strikes(Fault::Halt)) return SQLITE_IOERR_DELETE;
  files_.erase(path);
  return SQLITE_OK;
}

int Disk::write(File& file, std::string_view bytes, size_t offset) {
  if (halted_) return SQLITE_IOERR_WRITE;
  if (full_ && offset + bytes.size() > file.cached.size()) return SQLITE_FULL;
  const bool fails = strikes(Fault::FailedWrite);
  if (fails) bytes = bytes.substr(0, chance_.below(bytes.size()));
  const size_t end = offset + bytes.size();
  if (file.cached.size() < end) file.cached.resize(end);
  bytes.copy(&file.cached[offset], bytes.size());
  if (!file.unsynced.empty() && file.unsynced.back().second == offset) {
    file.unsynced.back().second = end;
  } else {
    file.unsynced.emplace_back(offset, end);
  }
  return fails ? SQLITE_IOERR_WRITE : SQLITE_OK;
}

int Disk::truncate(File& file, size_t size) {
  if (halted_ || strikes(Fault::FailedWrite)) return SQLITE_IOERR_TRUNCATE;
  file.unsynced.emplace_back(size, file.cached.size());
  file.cached.resize(size);
  return SQLITE_OK;
}

int Disk::sync(File& file) {
  if (halted_) return SQLITE_IOERR_FSYNC;
  if (strikes(Fault::FailedSync)) {
    // Linux marks the pages clean all the same: reads still see them, and no later sync writes them.
    if (!halted_ && chance_.one_in(2)) write_back_some(file);
    return SQLITE_IOERR_FSYNC;
  }
  file.durable.resize(file.cached.size());
  for (const auto& [from, to] : file.unsynced) write_back(file, from, to);
  file.unsynced.clear();
  return SQLITE_OK;
}

}  // namespace troth::simulation

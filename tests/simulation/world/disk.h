#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "storage/sqlite/sqlite.h"
#include "tests/simulation/world/chance.h"

struct sqlite3_vfs;

namespace troth::simulation {

// A file system in memory for one SQLite connection at a time, which knows what has been synced.
class Disk {
 public:
  enum class Fault : uint8_t {
    None,
    Halt,  // the process dies: this change is cut short, and none follows until revive()
    FailedWrite,
    FailedSync,
  };

  struct File {
    std::string cached;  // what reads see
    std::string durable;
    std::vector<std::pair<size_t, size_t>> unsynced;  // from, to
  };

  // It starts with `database` as the synced content of location(). Only one may have each name.
  Disk(std::string name, uint64_t seed, const std::string& database = "");
  Disk(const Disk&) = delete;
  ~Disk();

  storage::sqlite::Location location() const { return {kDatabase, name_}; }
  const std::string& database() const { return files_.at(kDatabase)->durable; }
  // Another disk, with only what is sure to be on this one after a power cut.
  std::unique_ptr<Disk> synced_copy() const;

  // The fault strikes once, after that many more writes and syncs.
  void arm(Fault fault, uint64_t after);
  // The one that has struck since this was last asked.
  Fault take_struck();
  void halt() { halted_ = true; }
  void revive() { halted_ = false; }
  // Any part of what was not synced is lost. Returns whether there was any.
  bool lose_power();
  // While it is full, no file grows.
  void set_full(bool full) { full_ = full; }

  // For the VFS. The last three return SQLite's codes.
  std::shared_ptr<File> open(const char* path, bool create);
  int remove(const char* path);
  int write(File& file, std::string_view bytes, size_t offset);
  int truncate(File& file, size_t size);
  int sync(File& file);

 private:
  static constexpr const char* kDatabase = "/troth.db";

  bool strikes(Fault possible);
  void write_back_some(File& file);

  std::string name_;
  Chance chance_;
  std::unique_ptr<sqlite3_vfs> vfs_;
  std::map<std::string, std::shared_ptr<File>, std::less<>> files_;
  Fault armed_ = Fault::None;
  Fault struck_ = Fault::None;
  uint64_t fuse_ = 0;
  bool halted_ = false;
  bool full_ = false;
};

// vfs.cpp: SQLite's way in. `name` must outlive the result.
std::unique_ptr<sqlite3_vfs> make_vfs(Disk& disk, const char* name);

}  // namespace troth::simulation

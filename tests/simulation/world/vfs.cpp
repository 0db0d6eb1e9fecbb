// A Disk as a SQLite VFS. With one connection at a time, every lock is free.

#include <sqlite3.h>

#include <algorithm>
#include <cstring>

#include "tests/simulation/world/disk.h"

namespace troth::simulation {
namespace {

struct Handle : sqlite3_file {
  Disk* disk = nullptr;
  std::shared_ptr<Disk::File> file;
  // The index of the write-ahead log, which SQLite builds anew in each process.
  std::vector<std::vector<char>> regions;
};

Handle& handle(sqlite3_file* file) { return *static_cast<Handle*>(file); }
Disk& disk_of(sqlite3_vfs* vfs) { return *static_cast<Disk*>(vfs->pAppData); }

int read(sqlite3_file* file, void* into, int size, sqlite3_int64 offset) {
  const std::string& bytes = handle(file).file->cached;
  const size_t got = bytes.copy(static_cast<char*>(into), size, std::min<size_t>(offset, bytes.size()));
  std::memset(static_cast<char*>(into) + got, 0, size - got);
  return got == static_cast<size_t>(size) ? SQLITE_OK : SQLITE_IOERR_SHORT_READ;
}

int map_region(sqlite3_file* file, int region, int size, int extend, void volatile** address) {
  auto& regions = handle(file).regions;
  while (extend != 0 && region >= std::ssize(regions)) regions.emplace_back(size);
  *address = region < std::ssize(regions) ? regions[region].data() : nullptr;
  return SQLITE_OK;
}

constexpr sqlite3_io_methods kMethods{
    .iVersion = 2,
    .xClose =
        [](sqlite3_file* file) {
          std::destroy_at(&handle(file));
          return SQLITE_OK;
        },
    .xRead = read,
    .xWrite =
        [](sqlite3_file* file, const void* bytes, int size, sqlite3_int64 offset) {
          const std::string_view written(static_cast<const char*>(bytes), size);
          return handle(file).disk->write(*handle(file).file, written, offset);
        },
    .xTruncate = [](sqlite3_file* file,
                    sqlite3_int64 size) { return handle(file).disk->truncate(*handle(file).file, size); },
    .xSync = [](sqlite3_file* file, int) { return handle(file).disk->sync(*handle(file).file); },
    .xFileSize =
        [](sqlite3_file* file, sqlite3_int64* size) {
          *size = std::ssize(handle(file).file->cached);
          return SQLITE_OK;
        },
    .xLock = [](sqlite3_file*, int) { return SQLITE_OK; },
    .xUnlock = [](sqlite3_file*, int) { return SQLITE_OK; },
    .xCheckReservedLock =
        [](sqlite3_file*, int* is_locked) {
          *is_locked = 0;
          return SQLITE_OK;
        },
    .xFileControl = [](sqlite3_file*, int, void*) { return SQLITE_NOTFOUND; },
    .xSectorSize = [](sqlite3_file*) { return 4096; },
    .xDeviceCharacteristics = [](sqlite3_file*) { return SQLITE_IOCAP_POWERSAFE_OVERWRITE; },
    .xShmMap = map_region,
    .xShmLock = [](sqlite3_file*, int, int, int) { return SQLITE_OK; },
    .xShmBarrier = [](sqlite3_file*) {},
    .xShmUnmap =
        [](sqlite3_file* file, int) {
          handle(file).regions.clear();
          return SQLITE_OK;
        },
};

int open(sqlite3_vfs* vfs, const char* path, sqlite3_file* into, int flags, int* granted) {
  into->pMethods = nullptr;
  auto file = disk_of(vfs).open(path, (flags & SQLITE_OPEN_CREATE) != 0);
  if (!file) return SQLITE_CANTOPEN;
  new (into) Handle{{&kMethods}, &disk_of(vfs), std::move(file)};
  if (granted != nullptr) *granted = flags;
  return SQLITE_OK;
}

}  // namespace

std::unique_ptr<sqlite3_vfs> make_vfs(Disk& disk, const char* name) {
  // What has nothing to do with files stays as it is.
  auto vfs = std::make_unique<sqlite3_vfs>(*sqlite3_vfs_find(nullptr));
  vfs->szOsFile = sizeof(Handle);
  vfs->zName = name;
  vfs->pAppData = &disk;
  vfs->xOpen = open;
  vfs->xDelete = [](sqlite3_vfs* self, const char* path, int) { return disk_of(self).remove(path); };
  vfs->xAccess = [](sqlite3_vfs* self, const char* path, int, int* exists) {
    const auto file = disk_of(self).open(path, false);
    *exists = file && !file->cached.empty() ? 1 : 0;
    return SQLITE_OK;
  };
  vfs->xFullPathname = [](sqlite3_vfs*, const char* path, int size, char* full) {
    sqlite3_snprintf(size, full, "%s", path);
    return SQLITE_OK;
  };
  return vfs;
}

}  // namespace troth::simulation

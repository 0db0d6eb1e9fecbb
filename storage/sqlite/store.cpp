#include "storage/sqlite/store.h"

#include <fcntl.h>
#include <sqlite3.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "base/bytes.h"
#include "storage/sqlite/schema.h"

namespace troth::storage::sqlite {

using Access = Connection::Access;
using runtime::StoreError;

namespace {

std::unique_ptr<SqliteStore> open(const Location& location, Access access, std::shared_ptr<FileGuard> guard) {
  try {
    return std::make_unique<SqliteStore>(location, access, std::move(guard));
  } catch (const CorruptData& error) {
    throw StoreError(error.what());
  }
}

}  // namespace

SqliteStore::SqliteStore(const Location& location, Access access, std::shared_ptr<FileGuard> guard)
    : guard_(std::move(guard)), db_(location, access) {
  // The guard has seen the header, but the write-ahead log may hold a newer one. If so, closing must
  // not copy it in.
  sqlite3_db_config(db_.handle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  const int64_t format = db_.integer("PRAGMA user_version");
  if (access == Access::Read || db_.integer("PRAGMA page_count") > 0) {
    check_format(location.path, db_.integer("PRAGMA application_id"), format);
    // When a sync fails, Linux marks its pages clean. The engine before this one may thus have left a
    // commit that can be read but that no sync will store, and a power cut would take all after it too.
    if (access == Access::Write) db_.rewrite_log();
  }
  sqlite3_db_config(db_.handle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, nullptr);
  if (access == Access::Write) {
    prepare_for_writing();
  } else if (format < std::ssize(migrations())) {
    throw StoreError(location.path + " is in an older format; `troth resume` or `troth serve` migrates it");
  }
}

void SqliteStore::prepare_for_writing() {
  db_.run_script(
      "PRAGMA synchronous = FULL; PRAGMA cache_size = -8192; PRAGMA journal_size_limit = 67108864");
  // Before the switch to WAL, so that a new file's own header says whose it is.
  migrate(db_);
  check_not_moved(db_);
  if (Query mode = db_.query("PRAGMA journal_mode = WAL"); !mode.next() || mode.text() != "wal") {
    throw StoreError(db_.location().path + " cannot have a write-ahead log; put it on a local file system");
  }
  if (Query key = db_.query("SELECT value FROM meta WHERE name = 'reply_key'"); key.next())
    reply_key_ = key.text();
  // A killed engine's last commit may be readable and yet not on disk. This sync puts it there
  // before anything is done because of it.
  commit({});
}

std::unique_ptr<runtime::StoreReader> SqliteStore::open_reader() const {
  return open(db_.location(), Access::Read, guard_);
}

void SqliteStore::back_up(const std::string& destination) {
  const int claimed = ::open(destination.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (claimed < 0)
    throw StoreError("cannot write the backup " + destination + ": " +
                     std::generic_category().message(errno));
  close(claimed);
  try {
    const Connection copy({destination}, Access::Write);
    sqlite3_backup* backup = sqlite3_backup_init(copy.handle(), "main", db_.handle(), "main");
    if (backup == nullptr) copy.fail();
    const int result = sqlite3_backup_step(backup, -1);
    if (sqlite3_backup_finish(backup) != SQLITE_OK) copy.fail();
    if (result != SQLITE_DONE) throw StoreError(db_.location().path + ": " + sqlite3_errstr(result));
  } catch (...) {
    unlink(destination.c_str());
    throw;
  }
}

std::unique_ptr<runtime::Store> open_store(const Location& location) {
  return open(location, Access::Write,
              location.vfs.empty() ? std::make_shared<FileGuard>(location.path) : nullptr);
}

std::unique_ptr<runtime::StoreReader> open_reader(const Location& location) {
  return open(location, Access::Read, nullptr);
}

void back_up(const Location& location, const std::string& destination) {
  open(location, Access::Read, nullptr)->back_up(destination);
}

}  // namespace troth::storage::sqlite

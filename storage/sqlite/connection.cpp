#include "storage/sqlite/connection.h"

#include <sqlite3.h>

#include <algorithm>
#include <system_error>
#include <utility>

#include "base/bytes.h"

namespace troth::storage::sqlite {
namespace {

// Another process's write lock, such as a shell's, is waited out.
constexpr int kBusyMillis = 30'000;
// The largest write that a VFS has to take.
constexpr sqlite3_int64 kLogChunk = 65'536;

}  // namespace

Query::Query(Query&& other) noexcept
    : connection_(other.connection_),
      statement_(std::exchange(other.statement_, nullptr)),
      bound_(other.bound_) {}

Query::~Query() {
  if (statement_ == nullptr) return;
  sqlite3_reset(statement_);
  sqlite3_clear_bindings(statement_);
}

void Query::bind(int64_t number) { sqlite3_bind_int64(statement_, ++bound_, number); }

void Query::bind(std::string_view text) {
  const char* data = text.empty() ? "" : text.data();
  if (sqlite3_bind_text64(statement_, ++bound_, data, text.size(), SQLITE_STATIC, SQLITE_UTF8) != SQLITE_OK)
    connection_.fail();
}

void Query::bind(Bytes blob) {
  const char* data = blob.bytes.empty() ? "" : blob.bytes.data();
  if (sqlite3_bind_blob64(statement_, ++bound_, data, blob.bytes.size(), SQLITE_STATIC) != SQLITE_OK)
    connection_.fail();
}

bool Query::next() {
  column_ = 0;
  const int result = sqlite3_step(statement_);
  if (result != SQLITE_ROW && result != SQLITE_DONE) connection_.fail();
  return result == SQLITE_ROW;
}

int64_t Query::integer() { return sqlite3_column_int64(statement_, column_++); }

std::string Query::text() {
  const auto* data = static_cast<const char*>(sqlite3_column_blob(statement_, column_));
  const int size = sqlite3_column_bytes(statement_, column_++);
  return data == nullptr ? std::string() : std::string(data, size);
}

bool Query::skips_null() {
  if (sqlite3_column_type(statement_, column_) != SQLITE_NULL) return false;
  ++column_;
  return true;
}

Connection::Connection(const Location& location, Access access) : location_(location) {
  // Counting its memory takes a lock on every allocation. This fails, harmlessly, once SQLite is in use.
  [[maybe_unused]] static const int configured = sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
  const int flags =
      SQLITE_OPEN_NOMUTEX |
      (access == Access::Write ? SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE : SQLITE_OPEN_READONLY);
  // SQLite gives "file:..." and ":memory:" meanings of their own; a path is a path.
  const bool is_plain = location.path.starts_with('/') || !location.vfs.empty();
  const std::string path = is_plain ? location.path : "./" + location.path;
  try {
    if (sqlite3_open_v2(path.c_str(), &handle_, flags,
                        location.vfs.empty() ? nullptr : location.vfs.c_str()) != SQLITE_OK)
      fail();
  } catch (...) {
    sqlite3_close(handle_);
    throw;
  }
  sqlite3_busy_timeout(handle_, kBusyMillis);
}

Connection::~Connection() {
  for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
  sqlite3_close(handle_);
}

sqlite3_stmt* Connection::prepare(const char* sql) {
  sqlite3_stmt*& statement = statements_[sql];
  if (statement == nullptr &&
      sqlite3_prepare_v3(handle_, sql, -1, SQLITE_PREPARE_PERSISTENT, &statement, nullptr) != SQLITE_OK)
    fail();
  return statement;
}

int64_t Connection::integer(const char* sql) {
  Query row = query(sql);
  return row.next() ? row.integer() : 0;
}

void Connection::run_script(const std::string& sql) {
  if (sqlite3_exec(handle_, sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) fail();
}

int64_t Connection::changes() const { return sqlite3_changes64(handle_); }

void Connection::roll_back() {
  if (sqlite3_get_autocommit(handle_) == 0) sqlite3_exec(handle_, "ROLLBACK", nullptr, nullptr, nullptr);
}

void Connection::rewrite_log() {
  transaction(Access::Write, [&] {
    sqlite3_file* log = nullptr;
    sqlite3_file_control(handle_, "main", SQLITE_FCNTL_JOURNAL_POINTER, static_cast<void*>(&log));
    if (log == nullptr || log->pMethods == nullptr) return false;
    const auto check = [&](int code) {
      if (code != SQLITE_OK) throw runtime::StoreError(location_.path + ": " + sqlite3_errstr(code));
    };
    sqlite3_int64 size = 0;
    check(log->pMethods->xFileSize(log, &size));
    std::string chunk(std::min(size, kLogChunk), '\0');
    for (sqlite3_int64 offset = 0; offset < size; offset += kLogChunk) {
      const auto length = static_cast<int>(std::min(size - offset, kLogChunk));
      check(log->pMethods->xRead(log, chunk.data(), length, offset));
      check(log->pMethods->xWrite(log, chunk.data(), length, offset));
    }
    if (size > 0) check(log->pMethods->xSync(log, SQLITE_SYNC_NORMAL));
    return true;
  });
}

void Connection::fail() const {
  const int code = sqlite3_errcode(handle_) & 0xff;
  std::string message = location_.path + ": " + sqlite3_errmsg(handle_);
  if (code == SQLITE_CORRUPT) throw CorruptData(message);
  if (const int cause = sqlite3_system_errno(handle_);
      cause != 0 && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN)) {
    message += " (" + std::generic_category().message(cause) + ")";
  }
  throw runtime::StoreError(message);
}

}  // namespace troth::storage::sqlite

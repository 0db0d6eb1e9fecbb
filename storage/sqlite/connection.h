#pragma once

#include <unordered_map>

#include "storage/sqlite/sqlite.h"

struct sqlite3;
struct sqlite3_stmt;

namespace troth::storage::sqlite {

class Connection;

// To be bound as a BLOB and not as text.
struct Bytes {
  std::string_view bytes;
};

// One use of a prepared statement. What is bound must outlive it.
class Query {
 public:
  Query(Connection& connection, sqlite3_stmt* statement) : connection_(connection), statement_(statement) {}
  Query(Query&& other) noexcept;
  ~Query();

  void bind(int64_t number);
  void bind(std::string_view text);
  void bind(const std::string& text) { bind(std::string_view(text)); }
  void bind(Bytes blob);
  template <class T>
  void bind(const std::optional<T>& value) {
    if (value) return bind(*value);
    ++bound_;
  }

  // Moves to the next row, whose columns the readers then take from left to right.
  bool next();
  int64_t integer();
  std::string text();
  std::optional<int64_t> optional_integer() { return skips_null() ? std::nullopt : std::optional(integer()); }
  std::optional<std::string> optional_text() { return skips_null() ? std::nullopt : std::optional(text()); }

 private:
  bool skips_null();

  Connection& connection_;
  sqlite3_stmt* statement_;
  int bound_ = 0;
  int column_ = 0;
};

// Throws runtime::StoreError, or CorruptData if SQLite finds the file damaged.
class Connection {
 public:
  enum class Access : uint8_t { Read, Write };

  Connection(const Location& location, Access access);
  Connection(const Connection&) = delete;
  ~Connection();

  // `sql` must be a string that lives for ever: statements are kept by its address.
  template <class... Values>
  Query query(const char* sql, const Values&... values) {
    Query query(*this, prepare(sql));
    (query.bind(values), ...);
    return query;
  }
  // Returns how many rows it changed.
  template <class... Values>
  int64_t run(const char* sql, const Values&... values) {
    query(sql, values...).next();
    return changes();
  }
  int64_t integer(const char* sql);
  void run_script(const std::string& sql);

  // Rolls back if `work` throws.
  template <class Work>
  auto transaction(Access access, Work work) {
    run(access == Access::Write ? "BEGIN IMMEDIATE" : "BEGIN");
    try {
      auto result = work();
      run("COMMIT");
      return result;
    } catch (...) {
      roll_back();
      throw;
    }
  }

  // Writes the write-ahead log, if there is one, over itself, and syncs it.
  void rewrite_log();

  [[noreturn]] void fail() const;
  sqlite3* handle() const { return handle_; }
  const Location& location() const { return location_; }

 private:
  sqlite3_stmt* prepare(const char* sql);
  int64_t changes() const;
  void roll_back();

  Location location_;
  sqlite3* handle_ = nullptr;
  std::unordered_map<const char*, sqlite3_stmt*> statements_;
};

}  // namespace troth::storage::sqlite

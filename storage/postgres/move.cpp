// From SQLite to PostgreSQL, row for row: nothing is decoded, so a damaged run moves as it is.

#include <filesystem>
#include <utility>

#include "storage/postgres/postgres.h"
#include "storage/postgres/store.h"
#include "storage/rows.h"
#include "storage/sqlite/file_guard.h"
#include "storage/sqlite/schema.h"

namespace troth::storage::postgres {
namespace {

using runtime::StoreError;

constexpr uint64_t kRowsAtOnce = 2000;
constexpr Millis kLongPatience = 600'000;

// `columns` has a letter for each: bytes, word, integer or truth; a capital may be null.
uint64_t copy_table(sqlite::Query from, std::string_view columns, Connection& to, const char* insert) {
  Statements statements;
  Bulk rows(statements, insert);
  uint64_t count = 0;
  for (bool more = true; more;) {
    more = from.next();
    if (more) {
      std::vector<Value> row;
      for (const char kind : columns) {
        row.push_back(kind == 'b'   ? Value(from.text())
                      : kind == 'B' ? Value(from.optional_text())
                      : kind == 'w' ? Value(Word{from.text()})
                      : kind == 'i' ? Value(from.integer())
                      : kind == 'I' ? Value(from.optional_integer())
                                    : Value(from.integer() != 0));
      }
      rows.add(row);
      ++count;
    }
    if (!more || count % kRowsAtOnce == 0) rows.finish();
    if (!statements.empty()) to.run_all(std::exchange(statements, {}), kLongPatience);
  }
  return count;
}

Moved copy_tables(sqlite::Connection& from, Connection& to) {
  Moved moved;
  moved.versions = copy_table(from.query("SELECT * FROM programs"), "biibb", to,
                              "INSERT INTO programs SELECT * FROM unnest($1, $2, $3, $4, $5)");
  moved.runs = copy_table(from.query("SELECT * FROM runs"), "wbiiwibbwtItitiibBB", to, kInsertRuns);
  moved.unfinished = from.integer("SELECT count(*) FROM runs WHERE NOT finished");
  copy_table(from.query("SELECT * FROM journal"), "wibb", to, kInsertPages);
  copy_table(from.query("SELECT * FROM checkpoints"), "wib", to, kPutCheckpoints);
  copy_table(from.query("SELECT * FROM pledges"), "wibbwwbbIi", to, kPutPledges);
  copy_table(from.query("SELECT * FROM idempotency_keys"), "bbwb", to, kInsertKeys);
  moved.schedules = copy_table(from.query("SELECT * FROM schedules"), "bbb", to,
                               "INSERT INTO schedules SELECT * FROM unnest($1, $2, $3)");
  return moved;
}

}  // namespace

Moved move_from_sqlite(const std::string& path, const std::string& url) {
  const Address address(url);
  std::error_code unknowable;
  if (!std::filesystem::is_regular_file(path, unknowable) || std::filesystem::is_empty(path, unknowable))
    throw StoreError("there is no database " + path);
  const sqlite::FileGuard guard(path);
  sqlite::Connection from({path}, sqlite::Connection::Access::Write);
  sqlite::check_format(path, from.integer("PRAGMA application_id"), from.integer("PRAGMA user_version"));
  from.run_script("PRAGMA synchronous = FULL");
  sqlite::migrate(from);
  if (sqlite::moved_to(from) != address.shown) sqlite::check_not_moved(from);
  const std::string already = path + " has been moved to " + address.shown + " already";
  // The same address may lead to another database by now, and the runs must not go on in two.
  if (from.integer("SELECT count(*) FROM meta WHERE name = 'moved_whole'") > 0) throw StoreError(already);
  const auto mark_whole = [&] { from.run("REPLACE INTO meta VALUES ('moved_whole', 1)"); };
  // Sites hold reply_to addresses that were signed with it.
  const std::string key = *first(from.query("SELECT value FROM meta WHERE name = 'reply_key'"), read_text);

  PostgresStore target(address, Role::Sole);
  if (target.reply_key() == key) {
    mark_whole();
    throw StoreError(already);
  }
  Connection& to = target.connection();
  if (to.run("(SELECT FROM programs LIMIT 1) UNION ALL (SELECT FROM runs LIMIT 1)").next())
    throw StoreError(address.shown + " has programs or runs already; move into an empty database");
  to.run_script("BEGIN; SET LOCAL idle_in_transaction_session_timeout = '10min'");
  const Moved moved = copy_tables(from, to);
  to.run("UPDATE meta SET reply_key = $1", {key});
  // Before the commit, so that there is no moment at which an engine could take up either copy.
  from.run("REPLACE INTO meta VALUES ('moved_to', ?)", address.shown);
  to.run_script("ANALYZE runs, journal, pledges; COMMIT", kLongPatience);
  mark_whole();
  return moved;
}

}  // namespace troth::storage::postgres

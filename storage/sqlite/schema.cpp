#include "storage/sqlite/schema.h"

namespace troth::storage::sqlite {
namespace {

// Tables with large values keep their rowid: without one, every search would read those values whole.
// Each list has one index, led by its filters; a page that leaves a filter open merges a few ranges.
constexpr const char* kMigrations[] = {
    R"sql(
CREATE TABLE meta (name TEXT PRIMARY KEY, value NOT NULL) WITHOUT ROWID;
INSERT INTO meta VALUES ('reply_key', randomblob(32)), ('probes', 0);

CREATE TABLE programs (
  name TEXT NOT NULL, version INTEGER NOT NULL, created INTEGER NOT NULL,
  source TEXT NOT NULL, automata BLOB NOT NULL,
  PRIMARY KEY (name, version));

CREATE TABLE runs (
  id TEXT NOT NULL PRIMARY KEY, program TEXT NOT NULL, version INTEGER NOT NULL, created INTEGER NOT NULL,
  parent_call TEXT NOT NULL, depth INTEGER NOT NULL, bindings TEXT NOT NULL, traceparent TEXT NOT NULL,
  status TEXT NOT NULL, needs_attention INTEGER NOT NULL, wake_at INTEGER,
  paused INTEGER NOT NULL, cleanup_pending INTEGER NOT NULL, finished INTEGER NOT NULL,
  updated INTEGER NOT NULL, entries INTEGER NOT NULL, head BLOB NOT NULL, error TEXT, result TEXT);
CREATE INDEX runs_by_status ON runs (status, program, id);
CREATE INDEX runs_needing_attention ON runs (id) WHERE needs_attention;
CREATE INDEX runs_by_wake ON runs (wake_at, id) WHERE wake_at IS NOT NULL;

CREATE TABLE journal (
  run TEXT NOT NULL, first_entry INTEGER NOT NULL, hash BLOB NOT NULL, entries BLOB NOT NULL,
  PRIMARY KEY (run, first_entry));

CREATE TABLE checkpoints (run TEXT NOT NULL PRIMARY KEY, entries INTEGER NOT NULL, state BLOB NOT NULL);

CREATE TABLE pledges (
  run TEXT NOT NULL, call INTEGER NOT NULL, site TEXT NOT NULL, id TEXT NOT NULL, kind TEXT NOT NULL,
  state TEXT NOT NULL, reason TEXT NOT NULL, source TEXT NOT NULL, deadline INTEGER, time INTEGER NOT NULL,
  PRIMARY KEY (run, call)) WITHOUT ROWID;
CREATE INDEX pledges_by_state ON pledges (state, site, time);

CREATE TABLE idempotency_keys (
  scope TEXT NOT NULL, key TEXT NOT NULL, run TEXT NOT NULL, fingerprint BLOB NOT NULL,
  PRIMARY KEY (scope, key)) WITHOUT ROWID;
CREATE INDEX idempotency_keys_by_run ON idempotency_keys (run);

CREATE TABLE schedules (name TEXT NOT NULL PRIMARY KEY, definition TEXT NOT NULL, progress TEXT NOT NULL);
)sql",
};

}  // namespace

std::span<const char* const> migrations() { return kMigrations; }

void check_format(const std::string& path, int64_t application_id, int64_t format) {
  if (application_id != kApplicationId)
    throw runtime::StoreError(path + " is not a Troth database; it was left as it is");
  if (format > std::ssize(kMigrations)) {
    throw runtime::StoreError(path + " was written by a newer Troth (format " + std::to_string(format) +
                              "; this one reads up to " + std::to_string(std::size(kMigrations)) +
                              "); it was left as it is");
  }
}

std::optional<std::string> moved_to(Connection& connection) {
  Query row = connection.query("SELECT value FROM meta WHERE name = 'moved_to'");
  return row.next() ? std::optional(row.text()) : std::nullopt;
}

void check_not_moved(Connection& connection) {
  if (const auto url = moved_to(connection)) {
    throw runtime::StoreError(connection.location().path + " was moved to " + *url +
                              "; use that database, or repeat `troth migrate` if it was cut short");
  }
}

void migrate(Connection& connection, std::span<const char* const> scripts) {
  if (connection.integer("PRAGMA user_version") == std::ssize(scripts)) return;
  connection.transaction(Connection::Access::Write, [&] {
    for (const char* script : scripts.subspan(connection.integer("PRAGMA user_version")))
      connection.run_script(script);
    connection.run_script("PRAGMA application_id = " + std::to_string(kApplicationId) +
                          "; PRAGMA user_version = " + std::to_string(scripts.size()));
    return true;
  });
}

}  // namespace troth::storage::sqlite

#include "storage/open.h"

#include "base/text.h"
#include "storage/postgres/postgres.h"
#include "storage/postgres/store.h"
#include "storage/sqlite/sqlite.h"

namespace troth::storage {
namespace {

using postgres::Address;
using postgres::PostgresStore;
using runtime::StoreError;

bool is_postgres(const std::string& location) {
  if (location.starts_with("postgresql://") || location.starts_with("postgres://")) return true;
  // Taken for a path, it would be quoted, password and all.
  if (location.find("://") != std::string::npos || may_hold_a_password(location))
    throw StoreError("a database is a SQLite file's path, or a URL that starts with postgresql://");
  return false;
}

}  // namespace

std::unique_ptr<runtime::Store> open_store(const std::string& location) {
  if (!is_postgres(location)) return sqlite::open_store({location});
  return std::make_unique<PostgresStore>(Address(location), postgres::Role::Sole);
}

Served open_for_serving(const std::string& location) {
  return is_postgres(location) ? postgres::open_for_serving(location) : Served{open_store(location)};
}

std::unique_ptr<runtime::StoreReader> open_reader(const std::string& location) {
  if (!is_postgres(location)) return sqlite::open_reader({location});
  return std::make_unique<PostgresStore>(Address(location), postgres::Role::Reader);
}

void back_up(const std::string& location, const std::string& destination) {
  if (is_postgres(location)) {
    throw StoreError(
        "PostgreSQL has its own tools for backups, such as: pg_dump --format=custom --schema=troth " +
        ("--file=" + destination + " " + shown(location)));
  }
  sqlite::back_up({location}, destination);
}

Moved move_database(const std::string& from, const std::string& to) {
  if (is_postgres(from) || !is_postgres(to))
    throw StoreError("a database moves from a SQLite file to a postgresql:// URL, and in no other way");
  return postgres::move_from_sqlite(from, to);
}

std::string shown(const std::string& location) {
  return is_postgres(location) ? Address(location).shown : location;
}

}  // namespace troth::storage

#pragma once

#include "runtime/cluster/hub.h"

namespace troth::storage {

// A location is a postgresql:// or postgres:// URL, or else a SQLite file's path. Each function throws
// runtime::StoreError with the cause, and never with a password.

// For the database's only engine. Makes the tables if they are not there, and migrates them if they
// are older. A newer or foreign database is refused untouched, as is one that another engine has open.
std::unique_ptr<runtime::Store> open_store(const std::string& location);

struct Served {
  std::unique_ptr<runtime::Store> store;
  // Where other servers may share the database: its hub, and the lease that this one starts with.
  std::unique_ptr<runtime::cluster::Hub> hub;
  runtime::cluster::Epoch lease = 0;
};
// As open_store(), but PostgreSQL admits any number of servers.
Served open_for_serving(const std::string& location);

// Works beside a running engine, and changes nothing.
std::unique_ptr<runtime::StoreReader> open_reader(const std::string& location);
// A consistent copy of a SQLite file, beside a running engine. `destination` must not exist.
void back_up(const std::string& location, const std::string& destination);

struct Moved {
  uint64_t versions = 0;  // of programs
  uint64_t runs = 0;
  uint64_t unfinished = 0;
  uint64_t schedules = 0;
};
// Copies all of a SQLite file into an empty PostgreSQL database, or nothing. No engine may have either
// open, and none will open the file afterwards. If it is cut short, call it again.
Moved move_database(const std::string& from, const std::string& to);

// The location without its password.
std::string shown(const std::string& location);

}  // namespace troth::storage

#pragma once

#include "runtime/store.h"

namespace troth::storage {

// A location is a SQLite file's path. Each throws runtime::StoreError with the cause.

// Makes the database if it is not there, and migrates it if it is older. A newer or foreign file is
// refused untouched, as is one that another engine has open.
std::unique_ptr<runtime::Store> open_store(const std::string& location);
// Works beside a running engine, and changes nothing.
std::unique_ptr<runtime::StoreReader> open_reader(const std::string& location);
// A consistent copy, beside a running engine. `destination` must not exist.
void back_up(const std::string& location, const std::string& destination);

}  // namespace troth::storage

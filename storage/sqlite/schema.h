#pragma once

#include <span>

#include "storage/sqlite/connection.h"

namespace troth::storage::sqlite {

// "Trth", in the file's header.
inline constexpr int64_t kApplicationId = 0x54727468;

// Script n takes a database from format n to n + 1. A released script never changes; add another.
std::span<const char* const> migrations();

// Throws StoreError for another program's file, or a newer Troth's.
void check_format(const std::string& path, int64_t application_id, int64_t format);
// Where `troth migrate` has taken the database's runs, if it has.
std::optional<std::string> moved_to(Connection& connection);
// Throws StoreError if so: two engines with copies of a run could decide it in two ways.
void check_not_moved(Connection& connection);
// Runs the scripts that the database lacks, all or none.
void migrate(Connection& connection, std::span<const char* const> scripts = migrations());

}  // namespace troth::storage::sqlite

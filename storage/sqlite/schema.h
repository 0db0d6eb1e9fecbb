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
// Runs the scripts that the database lacks, all or none.
void migrate(Connection& connection, std::span<const char* const> scripts = migrations());

}  // namespace troth::storage::sqlite

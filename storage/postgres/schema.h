#pragma once

#include <span>

#include "storage/postgres/connection.h"

namespace troth::storage::postgres {

// Script n takes the schema `troth` from format n to n + 1. A released script never changes; add another.
std::span<const char* const> migrations();

// 0 where Troth has stored nothing. Throws StoreError for another program's schema, or a newer Troth's.
size_t read_format(Connection& connection, size_t newest = migrations().size());
// Runs the scripts that the database lacks, all or none, and once however many nodes try together.
// It refuses while a node of the older release has a lease.
void migrate(Connection& connection, std::span<const char* const> scripts = migrations());

}  // namespace troth::storage::postgres

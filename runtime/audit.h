#pragma once

#include <functional>

#include "runtime/store.h"

namespace troth::runtime {

struct LedgerTotals {
  uint64_t runs = 0;
  uint64_t entries = 0;
  uint64_t faults = 0;
};

// Follows each run's hash chain to the head in its record, and holds its status, result and pledges
// against what its journal says. Safe while an engine writes. It finds what was edited or removed by
// anyone who did not also work the hashes out again; it cannot find a run removed whole.
LedgerTotals verify_ledger(
    StoreReader& store, const std::function<void(const std::string& run, const std::string& fault)>& report);

}  // namespace troth::runtime

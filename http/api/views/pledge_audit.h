#pragma once

#include <map>

#include "http/api/views/history.h"

namespace troth::http {

// All that a run's journal says of one pledge.
struct PledgeAudit {
  std::string run;
  txn::Standing standing;
  std::string args = "null";   // JSON
  std::string value = "null";  // JSON
  std::vector<std::pair<uint64_t, runtime::Entry>> history;
};

// By call. A call that has no pledge is left out. Reads the journal once.
std::map<txn::CallNumber, PledgeAudit> audit_run(runtime::StoreReader& store, const std::string& run,
                                                 const std::vector<txn::CallNumber>& calls);

// Visits the pledges that pass the filter, in order, until the visitor returns false. Returns where
// the next page starts, if there is one. Reads each run's journal once.
std::optional<runtime::PledgeCursor> audit_page(runtime::StoreReader& store, runtime::PledgeFilter filter,
                                                const std::function<bool(const PledgeAudit&)>& visit);

void write_audit(JsonWriter& out, const PledgeAudit& audit);

}  // namespace troth::http

#pragma once

// A run and its pledges as the API and `troth run --json` show them.

#include <span>

#include "base/json.h"
#include "runtime/records.h"

namespace troth::runtime {

// Each writes members into an object that is open, so that a caller can add its own.
void write_run_fields(JsonWriter& out, const RunRecord& run);
void write_pledge_fields(JsonWriter& out, std::string_view run, const txn::Standing& pledge);

std::string run_json(const RunRecord& run, std::span<const txn::Standing> pledges);

}  // namespace troth::runtime

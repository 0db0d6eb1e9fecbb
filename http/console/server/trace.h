#pragma once

#include "base/json.h"
#include "runtime/store.h"

namespace troth::http {

// Replays a run's journal on a fresh machine, and writes where its tokens went as members of an object.
// A run that is too long for that is traced in part. Blocks; throws StoreError and CorruptData.
void write_trace(JsonWriter& out, runtime::StoreReader& store, const runtime::RunRecord& run, Limits limits);

}  // namespace troth::http

#pragma once

#include <functional>

#include "base/json.h"
#include "runtime/journal.h"
#include "runtime/store.h"

namespace troth::http {

// Visits a run's entries in order, with their numbers, from `first` until the visitor returns false.
// Throws StoreError and CorruptData.
void for_each_entry(runtime::StoreReader& store, const std::string& run, uint64_t first,
                    const std::function<bool(uint64_t, const runtime::Entry&)>& visit);

// One entry of a run's history.
void write_entry(JsonWriter& out, const std::string& run, uint64_t number, const runtime::Entry& entry);
// The call that an entry is about; 0 for none.
txn::CallNumber call_of(const runtime::Entry& entry);

// A member that is null when there is nothing to say.
void write_time(JsonWriter& out, std::string_view key, std::optional<Millis> time);

}  // namespace troth::http

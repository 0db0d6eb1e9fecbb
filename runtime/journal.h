#pragma once

// A run's journal is also its history and its pledge ledger: every event, and every action that
// followed. Recovery replays the events; the audit reads it all. Pages are only ever appended, and
// each page's hash covers the page before.

#include "engine/event.h"
#include "runtime/records.h"

namespace troth::runtime {

// An attempt to reach a site that brought no answer. The first ten of a request are recorded, and
// then each whose number is a power of two.
struct AttemptFailed {
  txn::CallNumber call = 0;
  std::optional<txn::Message> message;
  uint32_t attempt = 0;
  std::string reason;
};

struct Entry {
  Millis time = 0;
  std::variant<engine::Event, engine::Action, AttemptFailed> what;
};

void append_entry(std::string& page_bytes, const Entry& entry);
// Throws CorruptData.
std::vector<Entry> decode_entries(std::string_view page_bytes);
// `previous` is empty for a run's first page.
std::string page_hash(std::string_view previous, std::string_view run, const JournalPage& page);

}  // namespace troth::runtime

#pragma once

// The rows of a Store.

#include "txn/pledge.h"

namespace troth::runtime {

struct ProgramRecord {
  std::string name;
  uint32_t version = 0;  // from 1
  Millis created = 0;
  std::string source;
  std::string automata;  // fsa::encode_program(); empty in listings, as is `source`

  bool operator==(const ProgramRecord&) const = default;
};

struct RunRecord {
  // These never change.
  std::string id;
  std::string program;
  uint32_t version = 0;
  Millis created = 0;
  std::string parent_call;  // the id of the call that a child run answers; else empty
  uint32_t depth = 0;       // how many ancestors it has
  std::string bindings;     // a JSON object of URLs by site name, from `troth run`; else empty
  std::string traceparent;

  txn::Status status = txn::Status::Running;
  bool paused = false;
  std::optional<std::string> result;  // JSON
  std::optional<std::string> error;
  uint32_t cleanup_pending = 0;
  bool needs_attention = false;
  // Its status is final, nothing is unanswered and nothing is stuck.
  bool finished = false;
  Millis updated = 0;
  // kAwake while it has work in flight; else its next timer; absent if only others can move it.
  std::optional<Millis> wake_at;
  uint64_t entries = 0;  // in its journal
  std::string head;      // the hash of its last journal page

  bool operator==(const RunRecord&) const = default;
};

inline constexpr Millis kAwake = 0;

// Consecutive entries of one run's journal; see runtime/journal.h.
struct JournalPage {
  uint64_t first_entry = 0;  // from 0
  std::string bytes;
  std::string hash;

  bool operator==(const JournalPage&) const = default;
};

struct CheckpointRecord {
  uint64_t entries = 0;  // it stands for the journal before this entry, which always starts a page
  std::string bytes;

  bool operator==(const CheckpointRecord&) const = default;
};

// An index over the journal's PledgeStands entries: each pledge's latest.
struct PledgeRecord {
  std::string run;
  txn::Standing pledge;

  bool operator==(const PledgeRecord&) const = default;
};

// An Idempotency-Key that has been used.
struct KeyRecord {
  std::string scope;  // "program:<name>" for starts, the run's id for signals
  std::string key;
  std::string run;
  std::string fingerprint;  // bytes: a hash of the request

  bool operator==(const KeyRecord&) const = default;
};

struct ScheduleRecord {
  std::string name;
  std::string definition;  // JSON
  std::string progress;    // JSON

  bool operator==(const ScheduleRecord&) const = default;
};

}  // namespace troth::runtime

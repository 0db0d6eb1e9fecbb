#pragma once

#include <list>

#include "runtime/core/promise.h"
#include "runtime/delivery/outbox.h"

namespace troth::runtime {

struct LoadedProgram {
  uint32_t version = 0;
  std::shared_ptr<const engine::Executable> executable;
};

// An event that waits for its run.
struct Arrival {
  Millis time = 0;
  engine::Event event;
  Promise promise;
  std::optional<KeyRecord> key;
};

// What a run has done since its last write began.
struct Unwritten {
  std::string page;
  uint64_t entries = 0;
  std::vector<txn::Standing> pledges;
  std::vector<KeyRecord> keys;
  // These wait for the disk.
  std::vector<engine::Action> actions;
  std::vector<std::pair<Promise, Outcome>> answers;
  bool sends = false;  // one of the actions begins a request
};

// A parent's settlement message, which a child run has yet to answer.
struct Question {
  txn::Message message;
  Promise promise;
};

// A run that is in memory.
struct Resident final : Outbox::Recipient {
  Resident(Runtime::Core& core, Courier& courier, std::string id)
      : core(core), outbox(courier, *this, record) {
    record.id = std::move(id);
  }
  void arrived(engine::Event event) override;
  void attempt_failed(AttemptFailed attempt) override;
  bool withhold(txn::CallNumber call, bool withheld) override;
  bool is_leaving() const override;
  bool has_withholding_to_store() const;

  Runtime::Core& core;
  RunRecord record;  // as last stored, or being stored
  bool is_new = false;
  // Absent while the run is being loaded, and for one that has finished.
  std::optional<engine::Machine> machine;
  bool is_loading = false;
  bool was_woken = false;  // by a sweep, and not by a request
  // For a child run that may not exist yet: the record to start it with.
  std::optional<RunRecord> birth;

  std::list<Arrival> inbox;
  std::vector<Question> questions;
  Outbox outbox;
  bool is_reporting = false;

  Unwritten unwritten;
  bool is_dirty = false;
  bool is_writing = false;
  bool is_about_to_send = false;  // once the write under way is done
  // All of its pledges, for as long as they are few and it has never left memory.
  std::optional<std::vector<txn::Standing>> pledges;

  // Since its last checkpoint.
  uint64_t tail_entries = 0;
  uint64_t tail_bytes = 0;
  uint64_t steps_before_tail = 0;
  bool needs_checkpoint = false;
  uint64_t checkpoint_bytes = 0;  // 0 if it has none

  bool is_queued = false;  // for another slice of work
  Clock::TimerId timer = 0;
  std::optional<Millis> timer_due;
};

}  // namespace troth::runtime

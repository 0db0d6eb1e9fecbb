#pragma once

#include <array>
#include <memory>

#include "base/limits.h"
#include "runtime/clock.h"
#include "runtime/ids.h"
#include "runtime/journal.h"
#include "runtime/store.h"
#include "runtime/transport.h"

namespace troth::runtime {

// Outcome and StartRequest travel between nodes: see base/codec.h before changing them.
struct Outcome {
  enum class Code : uint8_t {
    Done,
    Repeated,  // it was done before, or has no effect; nothing changed
    NotFound,
    Conflict,     // too late or too early for that, as `message` says
    Mismatch,     // the idempotency key was used for another request
    Overloaded,   // nothing changed; try again
    Unavailable,  // the store is failing or the runtime is stopping; try again with the same key
  };

  Code code = Code::Done;
  std::string message;
  std::string run;             // of start() and submit()
  uint32_t version = 0;        // of deploy()
  bool was_forwarded = false;  // to another node, so no listener here has heard of it
};
constexpr Outcome::Code last_of(Outcome::Code) { return Outcome::Code::Unavailable; }

struct StartRequest {
  std::string program;
  uint32_t version = 0;      // 0 for the latest
  std::string input = "{}";  // valid JSON within the limits, as Json::dump() writes it
  std::string key;           // empty for none
  std::string traceparent;
  std::string bindings;  // see RunRecord
};

// What one transaction has stored of a run. Valid during the callback only.
struct RunUpdate {
  const RunRecord& run;
  const JournalPage* page;  // null if it added no entries
  // All of the run's pledges, in order; null if they are not all at hand, and must be read.
  const std::vector<txn::Standing>* pledges;
};

// Called on the clock's thread.
struct Listener {
  std::function<void(const RunUpdate&)> stored;
  // For the log: the store fails or is back, or a run cannot be loaded (`run` is empty otherwise).
  std::function<void(const std::string& run, const std::string& message)> trouble;
};

// Since the process started, but for the last three.
struct Counters {
  uint64_t runs_started = 0;
  std::array<uint64_t, 8> runs_ended{};  // by txn::Status
  uint64_t commits = 0;
  uint64_t store_failures = 0;
  uint64_t site_requests = 0;
  uint64_t site_retries = 0;
  uint64_t pledges_stuck = 0;
  uint64_t resident_runs = 0;
  uint64_t pending_requests = 0;
  uint64_t partitions = 0;
};

// Drives many runs: it applies events, commits them in batches, and only then acts.
//
// It lives on the clock's thread, and touches the store only through the worker. Each `done` is
// called once, never inside the call that took it, and reports success only once the change is on
// disk. Before destroying it, stop the clock's loop and let the worker's jobs end.
class Runtime {
 public:
  using Done = std::function<void(const Outcome&)>;

  Runtime(Store& store, Worker& worker, Transport& transport, Clock& clock, const Limits& limits,
          Listener listener);
  ~Runtime();

  // Takes up the store's unfinished runs, now and as their timers fall due. Without it, only the
  // runs that this runtime is told about move.
  void recover();

  // Done for a new version, Repeated if the latest is the same.
  void deploy(ProgramRecord program, Done done);
  // Done for a new run, Repeated for a known key. The listener hears of a new run just after `done`.
  void start(StartRequest request, Done done);
  // For Signalled (which may have a `key`), Cancelled, Paused, Resumed, Retried and Resolved, and for
  // a site's late Replied, Silenced or CallFailed, which is Repeated if the call no longer waits.
  void submit(const std::string& run, engine::Event event, std::string key, Done done);

  // Refuses further requests, stops sending, stores what is pending, then calls `stopped`.
  void stop(Task stopped);

  // For a store that other runtimes write too; see runtime/cluster/. In place of recover().
  // It then holds no partition until it takes some over, and none again each time it has forgotten
  // all, as when the store fails. A request for a partition that it does not hold is Unavailable.
  void share(Task forgot);
  void take_over(Partitions partitions);
  // Calls `gone` once all that their runs have done is stored, unless it forgets all or stops first.
  void let_go(Partitions partitions, Task gone);
  // From this steady time on it sends nothing: another may hold its runs by then, if it was frozen.
  void send_until(Millis time);
  // As if the store had failed.
  void forget_all(const std::string& why);
  // A program's latest version as the store has it, which may have been deployed elsewhere.
  void note_latest(const std::string& program, uint32_t version);

  // False while the store is failing.
  bool available() const;
  // Nothing is in flight, in memory or due later: only a request can move a run.
  bool idle() const;
  Counters counters() const;

  class Core;

 private:
  std::unique_ptr<Core> core_;
};

}  // namespace troth::runtime

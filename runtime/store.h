#pragma once

#include <memory>
#include <stdexcept>

#include "runtime/records.h"

namespace troth::runtime {

// The database cannot be opened, read or written. The message is for the operator, and holds no secret.
class StoreError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// All that one transaction changes in one run.
struct RunWrite {
  RunRecord run;
  bool is_new = false;
  // Whether status, needs_attention or wake_at differ from the stored row; if not, no index is touched.
  bool reindex = true;
  std::optional<JournalPage> page;
  std::optional<CheckpointRecord> checkpoint;  // replaces the last
  bool drop_checkpoint = false;
  std::vector<txn::Standing> pledges;  // each is added, or replaces the one with its call
  std::vector<KeyRecord> keys;         // all new
};

struct StoredRun {
  RunRecord run;
  std::optional<CheckpointRecord> checkpoint;
  std::vector<JournalPage> tail;  // the pages after the checkpoint; none for a finished run
};

struct RunView {
  RunRecord run;
  std::vector<txn::Standing> pledges;  // in order of call
};

struct Wake {
  Millis at = 0;
  std::string run;

  auto operator<=>(const Wake&) const = default;
};

// Pages go from new to old. `since` is inclusive and `until` is not.
struct RunFilter {
  std::optional<std::string> program;
  std::optional<txn::Status> status;
  std::optional<bool> needs_attention;
  std::optional<Millis> since;
  std::optional<Millis> until;
  std::string before;  // the last id of the previous page
  uint32_t limit = 50;
};

// Pledges are ordered by this, descending.
struct PledgeCursor {
  Millis time = 0;
  std::string run;
  txn::CallNumber call = 0;

  auto operator<=>(const PledgeCursor&) const = default;
};

struct PledgeFilter {
  std::optional<std::string> run;
  std::optional<std::string> site;
  std::optional<txn::PledgeState> state;
  std::optional<Millis> since;
  std::optional<Millis> until;
  std::optional<PledgeCursor> before;
  uint32_t limit = 50;
};

// One connection, for one thread at a time. Each method blocks, sees one consistent state that is on
// disk, and throws StoreError, or CorruptData for a row that makes no sense. A page takes the same time
// however many runs are stored.
class StoreReader {
 public:
  virtual ~StoreReader() = default;

  // Version 0 is the latest.
  virtual std::optional<ProgramRecord> program(const std::string& name, uint32_t version) = 0;
  // The latest version of each, by name.
  virtual std::vector<ProgramRecord> programs() = 0;
  // Newest first.
  virtual std::vector<ProgramRecord> versions(const std::string& name) = 0;

  virtual std::optional<RunView> run(const std::string& id) = 0;
  virtual std::optional<StoredRun> load(const std::string& id) = 0;
  virtual std::vector<RunRecord> runs(const RunFilter& filter) = 0;
  virtual std::vector<PledgeRecord> pledges(const PledgeFilter& filter) = 0;
  // In order, from the last page that starts at or before `entry` (or the first page, if none does).
  virtual std::vector<JournalPage> journal(const std::string& run, uint64_t entry, uint32_t most_pages) = 0;
  virtual std::optional<KeyRecord> key(const std::string& scope, const std::string& key) = 0;
  // The runs that have a wake_at, in order, strictly after `after`.
  virtual std::vector<Wake> wakes(const Wake& after, uint32_t limit) = 0;
  virtual std::vector<ScheduleRecord> schedules() = 0;
  // In order, strictly after `after`.
  virtual std::vector<std::string> run_ids(const std::string& after, uint32_t limit) = 0;
  // Ids that have journal pages or pledges but no run. Reads everything; for the audit.
  virtual std::vector<std::string> orphans() = 0;
};

// The one writer. A write is all or nothing, and is on disk when it returns. After a StoreError it may
// or may not have been made; the store stays usable, and later reads tell.
class Store : public StoreReader {
 public:
  // A run appears at most once. An empty batch still writes and syncs, as a probe.
  virtual void commit(const std::vector<RunWrite>& batch) = 0;

  struct Deployed {
    uint32_t version = 0;
    bool is_new = false;
  };
  // Adds the next version, unless the latest has the same source and automata. Ignores program.version.
  virtual Deployed add_program(const ProgramRecord& program) = 0;

  virtual void put_schedule(const ScheduleRecord& schedule) = 0;
  // Gives the schedule `next`'s definition and progress, unless it is no longer just as `old` has it.
  virtual bool replace_schedule(const ScheduleRecord& old, const ScheduleRecord& next) = 0;
  virtual bool remove_schedule(const std::string& name) = 0;

  // Removes up to `limit` finished runs last updated before `cutoff`, with all their rows, but no
  // child whose parent is still stored. Returns how many.
  virtual uint32_t remove_finished(Millis cutoff, uint32_t limit) = 0;

  // 32 random bytes made with the database, which sign its reply_to addresses. Safe on any thread.
  virtual const std::string& reply_key() const = 0;
  // Another connection, which never blocks the writer. Safe on any thread.
  virtual std::unique_ptr<StoreReader> open_reader() const = 0;
};

}  // namespace troth::runtime

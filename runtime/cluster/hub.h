#pragma once

#include <functional>

#include "runtime/ids.h"
#include "runtime/store.h"

namespace troth::runtime::cluster {

// Names one lease. A node that loses its lease comes back under a new epoch, holding nothing.
using Epoch = int64_t;

// A lease that is not renewed for this long, by the database's clock, is anyone's to end.
inline constexpr Millis kLeaseTime = 5000;

struct Holding {
  Partitions partitions;
  uint32_t share = 0;  // how many are this node's due
};

// A request for whichever node holds `partition`.
struct Letter {
  int64_t ticket = 0;  // the sender's number for it
  uint32_t partition = 0;
  std::string request;
  Millis good_for = 0;  // after this long nobody may take it
  Epoch sender = 0;     // of one that was taken
};

struct Answer {
  Epoch sender = 0;  // of the letter
  int64_t ticket = 0;
  // Absent if none will come: the letter's time is up, or its taker has lost its lease.
  std::optional<std::string> outcome;
  bool was_taken = true;
};

struct Mail {
  std::vector<Letter> letters;
  std::vector<Answer> answers;
};

inline constexpr size_t kMostLettersAtOnce = 64;

// The database as the place where nodes meet. It goes with one Store, whose every call fails unless
// this node has a lease, and whose commits fail unless the lease holds their runs' partitions.
// Each method blocks for a bounded time, and throws StoreError.
class Hub {
 public:
  virtual ~Hub() = default;

  // On the Store's thread.

  // Ends this node's lease, if it has one, and takes another. No partition leaves a lease until each
  // of that lease's transactions has committed or rolled back.
  virtual Epoch join() = 0;
  virtual void leave() = 0;

  // On one other thread, so that a long write holds up no renewal.

  // Also ends dead nodes' leases and, if `claiming`, takes free partitions up to this node's share.
  virtual Holding renew(Epoch lease, bool claiming) = 0;
  // No write to them may be under way.
  virtual void release(Epoch lease, Partitions partitions) = 0;
  // Posts `out`. Returns the answers for this node, and the oldest letters for `taking`. Each letter
  // is taken at most once.
  virtual Mail exchange(Epoch lease, const Mail& out, Partitions taking) = 0;
  // In the same order; 0 for one that does not exist.
  virtual std::vector<uint32_t> latest_versions(const std::vector<std::string>& programs) = 0;
  // Those of the runs whose journal no longer has that many entries.
  virtual std::vector<RunRecord> changed(const std::vector<std::pair<std::string, uint64_t>>& runs) = 0;

  // From now on calls `ring`, on a thread of its own, when a lease has mail. A ring may be missed.
  // Call it once.
  virtual void listen(std::function<void(Epoch)> ring) = 0;
};

}  // namespace troth::runtime::cluster

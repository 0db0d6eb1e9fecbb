#pragma once

#include <unordered_map>

#include "runtime/cluster/lease.h"

namespace troth::runtime::cluster {

// Those on this node who wait for runs to change.
struct Audience {
  std::function<std::vector<std::string>()> watched;
  // May also be told of a run that has not changed.
  std::function<void(const RunUpdate&)> stored;
};

// Tells the audience of runs that other nodes drive. It polls, since a NOTIFY would make every node's
// commits take turns, and could be missed.
class Follower {
 public:
  Follower(const Parts& parts, Lease& lease, Audience audience)
      : parts_(parts), lease_(lease), audience_(std::move(audience)) {}

  // Call it at each renewal. What was stored in `gained` before this node took over is told as well.
  void keep_up(Partitions gained);
  // The lease is lost, and polling with it.
  void reset() { polling_ = false; }

 private:
  void poll();

  const Parts& parts_;
  Lease& lease_;
  const Audience audience_;
  std::unordered_map<std::string, uint64_t> entries_;  // of each run, when it was last seen
  Partitions gained_;
  bool polling_ = false;
};

}  // namespace troth::runtime::cluster

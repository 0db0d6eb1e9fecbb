#pragma once

#include "runtime/cluster/follower.h"
#include "runtime/cluster/mailbox.h"

namespace troth::runtime::cluster {

// One of several servers that share a database. It takes any request, as a Runtime would, and gives it
// to its own runtime or to the node that holds the run's partition.
//
// It lives on the clock's thread. Before destroying it, stop the clock's loop and let both workers'
// jobs end.
class Node {
 public:
  using Done = Runtime::Done;

  Node(Parts parts, Audience audience);

  // In place of Runtime::recover(). `epoch` is the lease that the store was opened with.
  void begin(Epoch epoch);
  // What Hub::listen() is to call, on the clock's thread.
  void ring(Epoch epoch);

  // As Runtime's.
  void deploy(ProgramRecord program, Done done);
  void start(StartRequest request, Done done);
  void submit(const std::string& run, engine::Event event, std::string key, Done done);
  void stop(Task stopped);
  bool available() const { return lease_.is_valid() && parts_.runtime.available(); }
  Counters counters() const { return parts_.runtime.counters(); }

 private:
  struct Start {
    StartRequest request;
    Promise promise;
  };

  bool refuses(const Promise& promise) const;
  void route(uint32_t partition, Request request, Done done);
  void apply(uint32_t partition, Request request, Done done);
  void check_versions();
  void leave_when_quiet(Millis at_the_latest, Task left);

  const Parts parts_;
  const std::shared_ptr<Clock> alive_;  // for promises; it owns nothing
  Lease lease_;
  Mailbox mailbox_;
  Follower follower_;
  // Starts of a program's latest version, which another node may have changed: those that wait for
  // the next look, and those that the look under way is for.
  std::vector<Start> unchecked_;
  std::vector<Start> being_checked_;
  bool stopping_ = false;
};

}  // namespace troth::runtime::cluster

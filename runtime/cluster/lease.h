#pragma once

#include "runtime/cluster/hub.h"
#include "runtime/runtime.h"

namespace troth::runtime::cluster {

// What a node is made of. All of it must outlive the node.
struct Parts {
  Runtime& runtime;
  Hub& hub;
  Worker& store_worker;  // the runtime's
  Worker& hub_worker;
  Clock& clock;
  std::function<void(const std::string& message)> log;
};

// Keeps this node's lease, and its runtime at the node's share of the partitions.
//
// Whatever goes wrong, the answer is the same: the runtime forgets all that it has, the lease is given
// up, and the node joins again with nothing. So no failed statement's outcome needs to be known.
class Lease {
 public:
  struct Events {
    Task lost;
    std::function<void(Partitions gained)> renewed;
  };

  Lease(const Parts& parts, Events events) : parts_(parts), events_(std::move(events)) {}

  void begin(Epoch epoch);
  // Takes no more partitions, and no new lease.
  void stop() { stopping_ = true; }
  // Once the runtime has stopped. Other nodes need not wait for the lease to expire.
  void leave(Task left);

  bool is_valid() const { return term_ != nullptr && parts_.clock.steady() < valid_until_; }
  Epoch epoch() const { return epoch_; }
  // The partitions whose requests go to this node's runtime.
  Partitions served() const { return held_ & ~leaving_; }
  // For as long as the result lives, and within reason, the partition is not handed on.
  std::shared_ptr<void> pin(uint32_t partition) const { return pins_.at(partition); }

  // Runs `job` on the hub's worker, and then `done` here unless the lease is lost by then.
  void in_hub(Task job, Task done);
  // The task does not run if the lease is lost first.
  void after(Millis delay, Task task);

 private:
  void join();
  void rejoin();  // once the runtime has forgotten all
  void end_term();
  void extend(Millis from);
  void renew();
  void rebalance(const Holding& holding);
  void hand_on(Millis at_the_latest);
  void report_holding() const;
  Task during_term(Task task) const;

  const Parts& parts_;
  const Events events_;
  std::shared_ptr<void> term_;  // null while there is no lease
  Epoch epoch_ = 0;
  Millis valid_until_ = 0;  // in steady time; the database's clock says no sooner
  Clock::TimerId expiry_ = 0;
  Partitions held_;
  Partitions leaving_;
  std::array<std::shared_ptr<void>, kPartitions> pins_;
  std::string last_refusal_;
  bool stopping_ = false;
};

}  // namespace troth::runtime::cluster

#include "runtime/cluster/lease.h"

#include <utility>

namespace troth::runtime::cluster {
namespace {

constexpr Millis kRenewEvery = 500;
constexpr Millis kJoinEvery = 250;
// How long a partition that is to be handed on waits for the requests that it has accepted.
constexpr Millis kLongestDrain = 1000;
constexpr Millis kDrainPoll = 5;
constexpr const char* kLapsed = "this node could not renew its lease in time";

// `done` gets why the job failed, if it did.
void attempt(Worker& worker, Task job, std::function<void(const std::optional<std::string>&)> done) {
  const auto failure = std::make_shared<std::optional<std::string>>();
  worker.run(
      [failure, job = std::move(job)] {
        try {
          job();
        } catch (const std::exception& error) {
          *failure = error.what();
        }
      },
      [failure, done = std::move(done)] { done(*failure); });
}

}  // namespace

void Lease::begin(Epoch epoch) {
  parts_.runtime.share([this] { rejoin(); });
  for (std::shared_ptr<void>& pin : pins_) pin = std::make_shared<bool>();
  term_ = std::make_shared<bool>();
  epoch_ = epoch;
  last_refusal_.clear();
  extend(parts_.clock.steady());
  renew();
}

Task Lease::during_term(Task task) const {
  return [term = std::weak_ptr(term_), task = std::move(task)] {
    if (!term.expired()) task();
  };
}

void Lease::after(Millis delay, Task task) { parts_.clock.after(delay, during_term(std::move(task))); }

void Lease::in_hub(Task job, Task done) {
  attempt(parts_.hub_worker, std::move(job),
          [this, term = std::weak_ptr(term_), done = std::move(done)](const auto& failure) {
            if (term.expired()) return;
            failure ? parts_.runtime.forget_all(*failure) : done();
          });
}

void Lease::end_term() {
  term_.reset();
  held_ = leaving_ = {};
  parts_.clock.cancel(expiry_);
  events_.lost();
}

void Lease::rejoin() {
  if (!term_) return;
  end_term();
  join();
}

// Behind whatever the runtime has given the store's worker, so none of that is done under the new lease.
void Lease::join() {
  if (stopping_) return;
  const auto epoch = std::make_shared<Epoch>();
  attempt(
      parts_.store_worker, [this, epoch] { *epoch = parts_.hub.join(); },
      [this, epoch](const std::optional<std::string>& failure) {
        if (stopping_) return;
        if (!failure) return begin(*epoch);
        if (std::exchange(last_refusal_, *failure) != *failure)
          parts_.log("waiting for a lease: " + *failure);
        parts_.clock.after(kJoinEvery, [this] { join(); });
      });
}

void Lease::leave(Task left) {
  end_term();
  parts_.store_worker.run([this] { parts_.hub.leave(); }, std::move(left));
}

void Lease::extend(Millis from) {
  valid_until_ = from + kLeaseTime;
  parts_.runtime.send_until(valid_until_);
  parts_.clock.cancel(expiry_);
  expiry_ = parts_.clock.after(valid_until_ - parts_.clock.steady(),
                               [this] { parts_.runtime.forget_all(kLapsed); });
}

void Lease::renew() {
  const auto holding = std::make_shared<Holding>();
  // While partitions are on their way out, the database's count of this node's is not the node's own.
  const bool is_settled = leaving_.none() && !stopping_;
  in_hub([this, holding, is_settled, epoch = epoch_] { *holding = parts_.hub.renew(epoch, is_settled); },
         [this, holding, is_settled, asked = parts_.clock.steady()] {
           if (!is_valid()) return parts_.runtime.forget_all(kLapsed);
           extend(asked);
           const Partitions before = held_;
           if (is_settled && !stopping_) rebalance(*holding);
           events_.renewed(held_ & ~before);
           after(kRenewEvery, [this] { renew(); });
         });
}

void Lease::rebalance(const Holding& holding) {
  if (const Partitions gained = holding.partitions & ~held_; gained.any()) {
    held_ |= gained;
    parts_.runtime.take_over(gained);
    report_holding();
  }
  for (uint32_t partition = 0; served().count() > holding.share; ++partition)
    leaving_[partition] = held_[partition];
  // Behind any letters that are being taken for them.
  if (leaving_.any()) in_hub([] {}, [this] { hand_on(parts_.clock.steady() + kLongestDrain); });
}

void Lease::hand_on(Millis at_the_latest) {
  for (uint32_t partition = 0; partition < kPartitions; ++partition) {
    if (leaving_[partition] && pins_.at(partition).use_count() > 1 && parts_.clock.steady() < at_the_latest)
      return after(kDrainPoll, [this, at_the_latest] { hand_on(at_the_latest); });
  }
  parts_.runtime.let_go(
      leaving_, during_term([this] {
        in_hub([this, epoch = epoch_, leaving = leaving_] { parts_.hub.release(epoch, leaving); },
               [this] {
                 held_ &= ~std::exchange(leaving_, {});
                 report_holding();
               });
      }));
}

void Lease::report_holding() const {
  parts_.log("lease " + std::to_string(epoch_) + " holds " + std::to_string(held_.count()) + " of " +
             std::to_string(kPartitions) + " partitions");
}

}  // namespace troth::runtime::cluster

#pragma once

#include <utility>

#include "runtime/runtime.h"

namespace troth::runtime {

// The answer that a caller is owed. If its last copy goes unanswered, as when the store fails and all
// that was in memory is dropped, the caller hears Unavailable.
class Promise {
 public:
  Promise() = default;
  // Once `clock` has expired, the runtime is gone and nobody is told.
  Promise(Runtime::Done done, std::weak_ptr<Clock> clock)
      : owed_(std::make_shared<Owed>(std::move(done), std::move(clock))) {}

  explicit operator bool() const { return owed_ != nullptr; }
  // Only where no caller's own call is on the stack.
  void keep_now(const Outcome& outcome) const {
    if (owed_ && owed_->done) std::exchange(owed_->done, nullptr)(outcome);
  }
  void keep(Outcome outcome) const {
    if (owed_) owed_->keep(std::move(outcome));
  }

 private:
  struct Owed {
    Owed(Runtime::Done done, std::weak_ptr<Clock> clock) : done(std::move(done)), clock(std::move(clock)) {}
    Owed(const Owed&) = delete;
    ~Owed() {
      if (done) keep({Outcome::Code::Unavailable, "the database is not available"});
    }
    void keep(Outcome outcome) {
      const auto alive = clock.lock();
      if (!alive || !done) return;
      alive->post([tell = std::exchange(done, nullptr), outcome = std::move(outcome), runtime = clock] {
        if (!runtime.expired()) tell(outcome);
      });
    }

    Runtime::Done done;
    std::weak_ptr<Clock> clock;
  };

  std::shared_ptr<Owed> owed_;
};

}  // namespace troth::runtime

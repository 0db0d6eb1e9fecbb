#pragma once

#include <algorithm>
#include <chrono>
#include <thread>

namespace troth {

// Waking a thread can take longer than what it sleeps for, so it may poll first. Each poll in vain doubles
// the number that are left out, so little is spent where disks or sites are slow or the cores are busy.
// For one thread.
template <class Clock = std::chrono::steady_clock>
class BriefPoll {
 public:
  explicit BriefPoll(std::chrono::microseconds limit) : limit_(limit) {}

  // Asks at least once. After false, the caller should sleep.
  template <class Predicate>
  bool until(Predicate is_ready) {
    if (is_ready()) return true;
    if (left_out_ < back_off_) {
      ++left_out_;
      return false;
    }
    left_out_ = 0;
    const auto deadline = Clock::now() + limit_;
    for (std::this_thread::yield(); Clock::now() < deadline; std::this_thread::yield()) {
      if (is_ready()) {
        back_off_ /= 2;
        return true;
      }
    }
    back_off_ = std::min((2 * back_off_) + 1, kMostLeftOut);
    return false;
  }

 private:
  static constexpr unsigned kMostLeftOut = 1023;

  std::chrono::microseconds limit_;
  unsigned back_off_ = 0;
  unsigned left_out_ = 0;
};

}  // namespace troth

// Finding the stored runs that are due, a page at a time, so that neither memory nor the time to start
// grows with the number that wait.

#include <algorithm>

#include "runtime/core/core.h"

namespace troth::runtime {
namespace {

constexpr uint32_t kPage = 256;
// Runs are loaded this early, so that their timers fire on time. Less than keeps a run in memory.
constexpr Millis kLookAhead = 250;
constexpr Millis kWaitForRoom = 20;

}  // namespace

void Runtime::Core::recover() {
  recovering_ = true;
  if (available_ && !sweeping_) sweep({kAwake, ""});
}

void Runtime::Core::sweep(Wake after) {
  sweeping_ = true;
  if (stopping_) return;
  // Runs that only wait to retry a dead site must not keep the others from waking.
  if (woken_ >= std::max<uint64_t>(limits_.active_runs / 2, kPage) + courier_.backing_off) {
    this->after(kWaitForRoom, [this, after] { sweep(after); });
    return;
  }
  const auto page = std::make_shared<std::vector<Wake>>();
  offload([this, page, after] { *page = store_.wakes(after, kPage); },
          [this, page] {
            const Millis horizon = now() + kLookAhead;
            const auto later =
                std::ranges::find_if(*page, [&](const Wake& wake) { return wake.at > horizon; });
            for (auto wake = page->begin(); wake != later; ++wake) {
              if (!holds(wake->run) || find(wake->run) != nullptr) continue;
              summon(wake->run).was_woken = true;
              ++woken_;
            }
            if (later == page->end() && page->size() == kPage) return sweep(page->back());
            if (std::exchange(sweep_again_, false)) return sweep({kAwake, ""});
            sweeping_ = false;
            if (later != page->end()) plan_sweep(later->at);
            if (next_sweep_) plan_sweep(*std::exchange(next_sweep_, std::nullopt));
          });
}

void Runtime::Core::plan_sweep(Millis at) {
  if (next_sweep_ && *next_sweep_ <= at) return;
  next_sweep_ = at;
  clock_.cancel(std::exchange(sweep_timer_, 0));
  if (sweeping_) return;
  sweep_timer_ = after(std::min(at - kLookAhead - now(), kLongestWait), [this] {
    const Millis due = *std::exchange(next_sweep_, std::nullopt);
    if (sweeping_ || due - kLookAhead > now()) return plan_sweep(due);
    sweep({kAwake + 1, ""});
  });
}

}  // namespace troth::runtime

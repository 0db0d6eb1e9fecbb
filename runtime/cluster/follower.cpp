#include "runtime/cluster/follower.h"

#include <algorithm>
#include <utility>

namespace troth::runtime::cluster {
namespace {

constexpr Millis kShortestPause = 20;
constexpr Millis kLongestPause = 1000;
// However many runs are watched, polling takes a small share of the connection's time.
constexpr Millis kPausePerMilliSpent = 4;

}  // namespace

void Follower::keep_up(Partitions gained) {
  gained_ |= gained;
  if (!std::exchange(polling_, true)) poll();
}

void Follower::poll() {
  const Partitions followed = ~lease_.served() | std::exchange(gained_, {});
  polling_ = followed.any();
  if (!polling_) return;
  auto before = std::exchange(entries_, {});
  for (const std::string& run : audience_.watched()) {
    if (followed[partition_of(run)]) entries_.emplace(run, before[run]);
  }
  if (entries_.empty()) return lease_.after(kShortestPause, [this] { poll(); });
  const auto changed = std::make_shared<std::vector<RunRecord>>();
  lease_.in_hub([this, changed,
                 seen = std::vector<std::pair<std::string, uint64_t>>(
                     entries_.begin(), entries_.end())] { *changed = parts_.hub.changed(seen); },
                [this, changed, began = parts_.clock.steady()] {
                  for (const RunRecord& run : *changed) {
                    entries_[run.id] = run.entries;
                    audience_.stored({run, nullptr, nullptr});
                  }
                  const Millis pause = (parts_.clock.steady() - began) * kPausePerMilliSpent;
                  lease_.after(std::clamp(pause, kShortestPause, kLongestPause), [this] { poll(); });
                });
}

}  // namespace troth::runtime::cluster

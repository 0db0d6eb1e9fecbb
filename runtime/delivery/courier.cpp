#include "runtime/delivery/courier.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace troth::runtime {
namespace {

// Sites found at run time are without number, so beyond this many an idle lane is dropped.
constexpr size_t kLanesKept = 1024;
// Timers tick in milliseconds; this much catching up lets a rate above 1000 a second be reached.
constexpr double kBurstMillis = 5;

}  // namespace

Courier::~Courier() {
  for (const auto& [site, lane] : lanes_) clock.cancel(lane.timer);
}

void Courier::board(Rider& rider, const std::string& site, const SitePolicy& policy, Rank rank) {
  if (lanes_.size() > kLanesKept && !lanes_.contains(site)) {
    std::erase_if(lanes_, [](const auto& entry) {
      const Lane& lane = entry.second;
      return lane.under_way == 0 && std::ranges::all_of(lane.queues, &std::list<Rider*>::empty) &&
             lane.timer == 0 && lane.policy->rate == 0;
    });
  }
  Lane& lane = lanes_[site];
  lane.policy = &policy;
  rider.lane_ = &lane;
  rider.rank_ = rank;
  rider.queue_ = &lane.queues.at(static_cast<size_t>(rank));
  rider.place_ = rider.queue_->insert(rider.queue_->end(), &rider);
  admit(lane);
}

void Courier::leave(Rider& rider) {
  Lane* lane = std::exchange(rider.lane_, nullptr);
  if (lane == nullptr) return;
  if (rider.queue_ != nullptr) {
    rider.queue_->erase(rider.place_);
    return;
  }
  if (rider.rank_ == Rank::Cancel) --lane->cancels_under_way;
  if (std::exchange(rider.tarries_, false)) --lane->tarrying;
  --lane->under_way;
  --under_way_;
  admit(*lane);
}

bool Courier::departed(Rider& rider) {
  Lane& lane = *rider.lane_;
  rider.tarries_ = false;
  --lane.tarrying;
  if (lane.policy->rate > 0) {
    lane.next_departure = static_cast<double>(clock.steady()) + 1000 / lane.policy->rate;
    admit(lane);
  }
  return !is_closed();
}

void Courier::release() {
  if (--holds_ > 0) return;
  for (auto& [site, lane] : lanes_) admit(lane);
}

std::list<Courier::Rider*>* Courier::next_queue(Lane& lane) {
  auto& [settlements, cancels, calls] = lane.queues;
  if (!settlements.empty()) return &settlements;
  if (!cancels.empty() && lane.cancels_under_way < std::max(lane.policy->concurrency / 2, 1U))
    return &cancels;
  return calls.empty() ? nullptr : &calls;
}

void Courier::admit(Lane& lane) {
  while (holds_ == 0 && lane.timer == 0 && lane.under_way < lane.policy->concurrency) {
    std::list<Rider*>* queue = next_queue(lane);
    if (queue == nullptr || is_closed()) return;
    if (lane.policy->rate > 0) {
      if (lane.tarrying > 0) return;
      const auto now = static_cast<double>(clock.steady());
      if (lane.next_departure > now) {
        lane.timer = clock.after(static_cast<Millis>(std::ceil(lane.next_departure - now)), [this, &lane] {
          lane.timer = 0;
          admit(lane);
        });
        return;
      }
      lane.next_departure = std::max(lane.next_departure, now - kBurstMillis) + 1000 / lane.policy->rate;
    }
    Rider& rider = *queue->front();
    queue->pop_front();
    rider.queue_ = nullptr;
    const Rider::Departure departure = rider.depart();
    if (departure == Rider::Departure::Declines) {
      rider.lane_ = nullptr;
      continue;
    }
    if (rider.rank_ == Rank::Cancel) ++lane.cancels_under_way;
    ++lane.under_way;
    ++under_way_;
    rider.tarries_ = departure == Rider::Departure::Tarries;
    if (rider.tarries_) ++lane.tarrying;
  }
}

}  // namespace troth::runtime

#include "explore/verify/zone.h"

#include <algorithm>
#include <utility>

namespace troth::explore {

bool Zone::constrain(size_t later, size_t earlier, Millis most) {
  if (bounds_[earlier][later] + most < 0) return false;
  if (bounds_[later][earlier] <= most) return true;
  for (std::vector<Millis>& row : bounds_) {
    for (size_t j = 0; j < row.size(); ++j)
      row[j] = std::min(row[j], row[later] + most + bounds_[earlier][j]);
  }
  return true;
}

std::vector<Zone::Firing> Zone::firings() const {
  std::vector<Firing> cases = {{{}, *this}};
  for (size_t timer = 0; timer < timers(); ++timer) {
    for (Firing& waits : std::exchange(cases, {})) {
      if (waits.zone.bounds_[0][timer + 1] >= 0) {
        Firing& fires = cases.emplace_back(waits);
        fires.timers.push_back(timer);
        fires.zone.constrain(timer + 1, 0, 0);
      }
      if (waits.zone.constrain(0, timer + 1, -1)) cases.push_back(std::move(waits));
    }
  }
  std::erase_if(cases, [](const Firing& firing) { return firing.timers.empty(); });
  return cases;
}

Zone Zone::after(const Timers& left, const std::vector<Millis>& new_delays) const {
  // Each time is one of the old ones, and an offset from it.
  std::vector<std::pair<size_t, Millis>> times = {{0, 0}};
  for (const size_t timer : left) times.emplace_back(timer + 1, 0);
  for (const Millis delay : new_delays) times.emplace_back(0, delay);
  Zone next;
  next.bounds_.assign(times.size(), std::vector<Millis>(times.size()));
  for (size_t i = 0; i < times.size(); ++i) {
    for (size_t j = 0; j < times.size(); ++j)
      next.bounds_[i][j] = bounds_[times[i].first][times[j].first] + times[i].second - times[j].second;
  }
  // The present may move on as far as the first timer.
  for (size_t j = 1; j < times.size(); ++j) {
    next.bounds_[0][j] = 0;
    for (size_t i = 1; i < times.size(); ++i)
      next.bounds_[0][j] = std::min(next.bounds_[0][j], next.bounds_[i][j]);
  }
  return next;
}

void Zone::save(ByteWriter& out) const {
  out.natural(bounds_.size());
  for (const std::vector<Millis>& row : bounds_) {
    for (const Millis bound : row) out.integer(bound);
  }
}

}  // namespace troth::explore

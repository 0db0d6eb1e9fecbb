#pragma once

#include <vector>

#include "base/bytes.h"
#include "base/time.h"

namespace troth::explore {

// All the times at which a run's timers may be due, counted from one another and from the present: a
// matrix of bounds on differences, as in checkers of timed automata. A reply may come at any time, so a
// timer that it starts may fall anywhere among the others; but only orders that some real timing gives
// are explored. It holds no absolute time, so runs that differ only in that are equal.
class Zone {
 public:
  // Timers are numbered from 0 in the order that they were set.
  using Timers = std::vector<size_t>;
  struct Firing;

  size_t timers() const { return bounds_.size() - 1; }
  // Each set of timers that can be the next to fire, all in one round.
  std::vector<Firing> firings() const;
  // After a round that left those timers and set new ones, and any wait that passes no timer.
  Zone after(const Timers& left, const std::vector<Millis>& new_delays) const;
  void save(ByteWriter& out) const;

 private:
  // False if no times are left.
  bool constrain(size_t later, size_t earlier, Millis most);

  // The most by which time i can follow time j. Time 0 is the present, and time i + 1 is timer i's.
  // Every bound is as tight as it can be, so that equal zones have equal matrices.
  std::vector<std::vector<Millis>> bounds_ = {{0}};
};

struct Zone::Firing {
  Timers timers;
  Zone zone;  // at that moment
};

}  // namespace troth::explore

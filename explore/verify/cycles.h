#pragma once

#include <cstdint>
#include <vector>

namespace troth::explore {

struct Transition {
  uint32_t from = 0;
  uint32_t to = 0;
  bool lets_time_pass = false;  // it fires a timer, or no timer waits
};

// The states that a run can come back to for ever. A cycle that keeps a timer waiting without end does not
// count: the timer would fire.
std::vector<bool> states_on_cycles(uint32_t states, const std::vector<Transition>& transitions);

}  // namespace troth::explore

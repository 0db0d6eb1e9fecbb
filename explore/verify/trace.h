#pragma once

#include "explore/verify/situation.h"

namespace troth::explore {

// A scenario whose steps make these choices from the run's start, each an index into moves(), at the
// earliest times that give that order.
Scenario trace_of(const Setting& setting, const std::vector<uint32_t>& choices);

}  // namespace troth::explore

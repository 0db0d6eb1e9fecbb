#pragma once

#include <optional>
#include <string>

#include "tests/simulation/world/rare_paths.h"

namespace troth::simulation {

struct Verdict {
  std::optional<std::string> violation;
  uint64_t digest = 0;  // of the trace
};

// One seed: a storm of faults, then calm until every run has finished, then the checks.
Verdict simulate(uint64_t seed, bool prints_trace, Coverage& coverage);

}  // namespace troth::simulation

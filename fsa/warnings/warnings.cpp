#include "fsa/warnings/warnings.h"

#include <algorithm>
#include <tuple>

namespace troth::fsa {

std::vector<Warning> find_warnings(const Expression& goal) {
  constexpr size_t kMostWarnings = 100;
  std::vector<Warning> warnings;
  find_unkept_calls(goal, warnings);
  find_late_choices(goal, warnings);
  std::ranges::stable_sort(warnings, {}, [](const Warning& warning) {
    return std::tuple(warning.position.file, warning.position.line, warning.position.column);
  });
  if (warnings.size() > kMostWarnings) warnings.resize(kMostWarnings);
  return warnings;
}

}  // namespace troth::fsa

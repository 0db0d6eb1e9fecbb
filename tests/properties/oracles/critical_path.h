#pragma once

#include <set>

#include "tests/properties/generators/expression.h"
#include "tests/properties/generators/sites.h"

namespace troth::test {

// Pledges go by the labels of their calls.
struct Plan {
  std::optional<std::string> result;  // in JSON
  std::set<std::string> pos;
  std::set<std::string> neg;
  std::set<std::string> released;  // the deferred pledges outside pos
};

// The lectures' plan for a goal in Notation::Lectures. Absent if the lectures leave it open, because two
// values race for a variable in one round, if two calls have one label, or if the run is too large.
std::optional<Plan> lectures_plan(const Expression& goal, const Sites& sites);

}  // namespace troth::test

#pragma once

#include <set>

#include "tests/properties/generators/expression.h"
#include "tests/properties/generators/sites.h"

namespace troth::test {

// Every trace that the papers' operational rules allow: one, unless values race within a round.
// Empty if there are too many states to search.
std::set<Trace> allowed_traces(const Expression& goal, const Sites& sites);

}  // namespace troth::test

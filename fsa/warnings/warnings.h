#pragma once

#include "fsa/syntax/tree.h"

namespace troth::fsa {

struct Warning {
  Position position;
  std::string message;
};

// In source order. The goal must have compiled.
std::vector<Warning> find_warnings(const Expression& goal);

// Remote calls that nothing can keep, and sites that are named but not called.
void find_unkept_calls(const Expression& goal, std::vector<Warning>& warnings);
// Choices among values that `>>` has already kept.
void find_late_choices(const Expression& goal, std::vector<Warning>& warnings);

}  // namespace troth::fsa

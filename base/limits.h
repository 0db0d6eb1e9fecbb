#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string_view>

namespace troth {

struct Limits {
  uint64_t source_bytes = 1 << 20;
  uint64_t nesting = 200;
  uint64_t message_bytes = 4 << 20;
  uint64_t live_tokens = 1'000'000;
  uint64_t run_memory = 256 << 20;
  uint64_t round_steps = 100'000'000;
  uint64_t number_digits = 1'000'000;
  uint64_t child_depth = 16;
  uint64_t active_runs = 10'000;
};

// A limit as flags, configuration and messages know it.
struct NamedLimit {
  std::string_view name;
  uint64_t Limits::* field;
  uint64_t ceiling;  // the most that it may be raised to
  std::string_view meaning;
};

std::span<const NamedLimit> named_limits();

// For redoing what has been done once, perhaps under other limits.
Limits widest_limits();

// Its message names the limit and its value.
class LimitExceeded : public std::runtime_error {
 public:
  LimitExceeded(const Limits& limits, uint64_t Limits::* field);
};

}  // namespace troth

#include "base/limits.h"

#include <algorithm>
#include <string>

namespace troth {
namespace {

constexpr uint64_t kUnbounded = INT64_MAX;

constexpr NamedLimit kLimits[] = {
    {"source_bytes", &Limits::source_bytes, 1 << 30, "bytes of source, includes counted"},
    // The parsers recurse once a level, so this one must fit the stack.
    {"nesting", &Limits::nesting, 1000, "levels of nesting in source and JSON"},
    {"message_bytes", &Limits::message_bytes, 1 << 29, "bytes in a request, reply or result"},
    {"live_tokens", &Limits::live_tokens, kUnbounded, "live tokens in a run"},
    {"run_memory", &Limits::run_memory, kUnbounded, "bytes of memory for a run"},
    {"round_steps", &Limits::round_steps, kUnbounded, "steps in a round"},
    {"number_digits", &Limits::number_digits, 1'000'000'000, "digits in a number"},
    {"child_depth", &Limits::child_depth, 1000, "levels of child runs"},
    {"active_runs", &Limits::active_runs, kUnbounded, "runs of one program in memory at once"},
};

std::string describe(const Limits& limits, uint64_t Limits::* field) {
  const NamedLimit& limit = *std::ranges::find(kLimits, field, &NamedLimit::field);
  return "limit " + std::string(limit.name) + " exceeded: more than " + std::to_string(limits.*field) + " " +
         std::string(limit.meaning);
}

}  // namespace

std::span<const NamedLimit> named_limits() { return kLimits; }

Limits widest_limits() {
  Limits limits;
  for (const NamedLimit& limit : kLimits) limits.*limit.field = limit.ceiling;
  return limits;
}

LimitExceeded::LimitExceeded(const Limits& limits, uint64_t Limits::* field)
    : std::runtime_error(describe(limits, field)) {}

}  // namespace troth

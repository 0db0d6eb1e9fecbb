#pragma once

#include "txn/pledge.h"

namespace troth::test {

// A call, as both the engine and an oracle can name it.
struct SiteCall {
  std::string site;
  std::vector<std::string> args;  // in JSON
  Millis time = 0;

  std::string label() const;
};

struct Response {
  Millis due = 0;                    // after the call; past the horizon if the site never answers
  std::optional<std::string> value;  // a whole number; absent if the site is silent
  std::optional<txn::Terms> pledge;
};

// Random sites whose response depends only on the call, so that two runs meet the same world.
// Of the things due at one time, the timers come first, in one round; then each response, by label.
struct Sites {
  uint64_t seed = 0;
  Millis slowest = 4;
  Millis horizon = 12;  // nothing after this time is observed

  Response respond(const SiteCall& call) const;
};

// Sorted lines, one for each call, publication, pruned call and halt, with its time.
using Trace = std::vector<std::string>;
std::string trace_line(Millis time, const std::string& what);

// For the numbers, signals and tuples that an Expression can publish.
std::string json_of(std::string_view orc_value);

}  // namespace troth::test

#pragma once

#include <map>
#include <set>

#include "engine/machine.h"
#include "tests/properties/generators/sites.h"

namespace troth::test {

// Throws, with the diagnostics, if it does not compile.
std::shared_ptr<const engine::Executable> compiled(const std::string& source);

struct Played {
  Trace trace;
  std::optional<std::string> result;
  std::map<txn::Op, std::set<std::string>> sent;  // the labels of the pledges that got each message
};

// Runs the engine up to the horizon and then cancels the run. Every settlement message gets an ack.
Played play(const std::string& source, const Sites& sites, engine::Mode mode = engine::Mode::Stream);

}  // namespace troth::test

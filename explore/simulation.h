#pragma once

#include <functional>

#include "engine/machine.h"
#include "explore/outcome.h"
#include "explore/scenario.h"

namespace troth::explore {

// A program, and the limits that it runs under.
struct Subject {
  std::shared_ptr<const engine::Executable> executable;
  Limits limits;
};

// Where a simulated run came to rest, or was left.
struct Ending {
  Outcome outcome;
  std::optional<std::string> result;
  std::optional<std::string> error;
  std::vector<txn::Standing> pledges;  // in the order of their calls
  std::set<std::string> waits_for;
  Millis elapsed = 0;
};

// Hears each round: its time since the start, its event and what came of it.
using Listener = std::function<void(Millis, const engine::Event&, const std::vector<engine::Action>&)>;

// Runs the program in virtual time. Throws ScenarioError.
Ending simulate(const Subject& subject, const Scenario& scenario, const Listener& listener = {});

// The sites and signals that a run waits for.
std::set<std::string> awaited_by(const engine::Machine& machine);

}  // namespace troth::explore

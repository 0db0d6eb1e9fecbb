#pragma once

#include "explore/simulation.h"

namespace troth::explore {

struct Progress {
  uint64_t states = 0;
  uint64_t unexplored = 0;
  uint32_t depth = 0;
};

struct SearchOptions {
  std::vector<Demand> demands;
  uint32_t most_states = 1'000'000;
  uint32_t most_depth = 500;
  // Called every hundred states or so.
  std::function<void(const Progress&)> on_progress;
};

// Why a run has an outcome whose status is Running.
struct Endlessness {
  std::set<std::string> waits_for;
  bool loops = false;
};

struct Breach {
  Demand demand;
  Outcome outcome;
  Scenario trace;  // a shortest; simulate() takes it to that outcome
};

struct Verification {
  std::map<Outcome, Endlessness> outcomes;
  bool can_loop = false;
  std::optional<Breach> breach;
  // Why there may be more outcomes. Only a search with none of these, and no breach, is a pass.
  std::set<std::string> gaps;
  std::set<std::string> assumed_signals;
  uint64_t states = 0;
  uint64_t transitions = 0;
};

// Explores every order and timing of the scenario's replies and signals, of halts, timers and votes.
// The scenario's delays, `until` and steps play no part. Throws ScenarioError.
Verification verify(const Subject& subject, const Scenario& scenario, const SearchOptions& options = {});

}  // namespace troth::explore

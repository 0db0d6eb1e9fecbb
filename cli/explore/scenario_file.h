#pragma once

#include "cli/config/entry.h"
#include "explore/simulation.h"

namespace troth::cli {

// What a scenario says of its run's end.
struct Expectation {
  std::optional<txn::Status> status;
  std::optional<std::string> result;
  std::optional<std::string> error;                            // a part of it
  std::map<txn::PledgeState, std::vector<std::string>> sites;  // each sorted

  // A line for each way in which the ending is otherwise.
  std::vector<std::string> misses(const explore::Ending& ending) const;
};

struct ScenarioFile {
  std::string program;  // empty if it names none
  explore::Scenario scenario;
  std::optional<Expectation> expected;
  std::vector<Entry> site_names;  // each mention of a site, with its name as the content
};

// Whether a TOML file has any of a scenario's keys.
bool is_scenario(const Entry& root);
// Throws UsageError.
ScenarioFile read_scenario(const Entry& root, const Limits& limits);

// A step as an inline table.
std::string to_toml(const explore::Step& step);
// Requires a scenario that has steps.
std::string trace_to_toml(const std::string& program, const explore::Scenario& trace,
                          const explore::Outcome& outcome);

// The keys of [expect] that list sites.
inline constexpr std::pair<const char*, txn::PledgeState> kSiteLists[] = {
    {"kept", txn::PledgeState::Committed},
    {"stranded", txn::PledgeState::Stranded},
    {"stuck", txn::PledgeState::Stuck}};

}  // namespace troth::cli

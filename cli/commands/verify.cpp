#include "explore/verify/verify.h"

#include <algorithm>
#include <boost/algorithm/string/join.hpp>
#include <chrono>
#include <filesystem>
#include <iomanip>
#include <iostream>

#include "base/text.h"
#include "cli/explore/trial.h"

namespace troth::cli {
namespace {

namespace fs = std::filesystem;
using explore::Demand;

const char* flag_of(Demand::Kind kind) {
  return kind == Demand::Kind::Together ? "--together" : "--at-most-one";
}
std::string describe(const Demand& demand) {
  return flag_of(demand.kind) + (" " + boost::join(demand.sites, ","));
}

Demand read_demand(Demand::Kind kind, const std::string& list, const Trial& trial) {
  Demand demand{kind};
  std::istringstream names(list);
  for (std::string name; std::getline(names >> std::ws, name, ',');) {
    name.erase(name.find_last_not_of(' ') + 1);
    trial.check_site(Entry::of_flag(std::string("a site of ") + flag_of(kind), name));
    if (std::ranges::count(demand.sites, name) == 0) demand.sites.push_back(name);
  }
  if (demand.sites.size() < (kind == Demand::Kind::Together ? 2 : 1))
    throw UsageError(flag_of(kind) +
                     std::string(" takes different sites with commas between, as in Flight,Hotel"));
  return demand;
}

explore::SearchOptions read_options(const Arguments& arguments, const Trial& trial) {
  using Clock = std::chrono::steady_clock;
  explore::SearchOptions options;
  for (const Demand::Kind kind : {Demand::Kind::Together, Demand::Kind::AtMostOne}) {
    for (const std::string& list : arguments.values(flag_of(kind)))
      options.demands.push_back(read_demand(kind, list, trial));
  }
  options.most_states = arguments.integer("--max-states", 1, 1'000'000'000).value_or(options.most_states);
  options.most_depth = arguments.integer("--max-depth", 1, 1'000'000'000).value_or(options.most_depth);
  options.on_progress = [last = Clock::now()](const explore::Progress& progress) mutable {
    if (Clock::now() - last < std::chrono::seconds(1)) return;
    last = Clock::now();
    std::cerr << "searching: " << progress.states << " states, " << progress.unexplored << " unexplored, "
              << progress.depth << " events deep\n";
  };
  return options;
}

void print_outcomes(const explore::Verification& found) {
  const auto row = [](std::string_view status, const std::string& rest) {
    std::cout << std::left << std::setw(11) << status << printable(rest) << '\n';
  };
  row("STATUS", "LEFT STANDING");
  for (const auto& [outcome, endless] : found.outcomes) {
    if (txn::is_final(outcome.status)) row(txn::name_of(outcome.status), explore::describe(outcome.standing));
  }
  for (const auto& [outcome, endless] : found.outcomes) {
    if (txn::is_final(outcome.status)) continue;
    std::vector<std::string> ways;
    if (!endless.waits_for.empty())
      ways.push_back("wait for ever for " + boost::join(endless.waits_for, ", "));
    if (endless.loops) ways.emplace_back("loop for ever");
    row(txn::name_of(outcome.status),
        explore::describe(outcome.standing) + "; it can " + boost::join(ways, ", or "));
  }
  std::cout << '\n';
  if (found.can_loop) std::cout << "The program has a cycle that a run can go round for ever.\n";
  for (const std::string& signal : found.assumed_signals)
    std::cout << "The scenario has no signal " << printable(signal) << ", so it was sent with the value 1.\n";
}

// A demand holds trivially if its sites never get as far as standing, as when a value does not fit.
void warn_of_idle_sites(const explore::Verification& found, const Demand& demand) {
  for (const std::string& site : demand.sites) {
    const bool ever_stands = std::ranges::any_of(found.outcomes, [&](const auto& entry) {
      return std::ranges::count(entry.first.standing, site, &explore::StandingSite::site) > 0;
    });
    if (ever_stands) continue;
    std::cerr << "troth: warning: " << printable(site) << " stands in no outcome, so "
              << printable(describe(demand)) << " says little; do the scenario's values suit the program?\n";
  }
}

// An earlier trace may have been edited into a test, so only --save replaces a file.
fs::path trace_path(const Arguments& arguments, const Trial& trial) {
  if (const auto path = arguments.value("--save")) return *path;
  const std::string stem = fs::path(trial.program().files[0].name).stem();
  fs::path path = stem + "-breach.toml";
  for (int n = 2; fs::exists(path); ++n) path = stem + "-breach-" + std::to_string(n) + ".toml";
  return path;
}

void report_breach(const explore::Breach& breach, const Arguments& arguments, const Trial& trial) {
  std::cout << "BREACH of " << printable(describe(breach.demand)) << ": a run can be "
            << txn::name_of(breach.outcome.status) << " with "
            << printable(explore::describe(breach.outcome.standing)) << " standing. A shortest trace:\n";
  for (const explore::Step& step : *breach.trace.steps) std::cout << "  " << printable(to_toml(step)) << '\n';
  const fs::path path = trace_path(arguments, trial);
  const std::string program = *arguments.value("FILE");
  // Whatever becomes of the file, the exit status must say that there is a breach.
  try {
    const std::string from_trace =
        program == "-" ? "" : fs::proximate(program, fs::absolute(path).parent_path());
    write_report(path, trace_to_toml(from_trace, breach.trace, breach.outcome));
    std::cout << "Replay it: troth simulate " << printable(program) << " --scenario "
              << printable(path.string()) << '\n';
  } catch (const std::runtime_error& error) {
    std::cerr << "troth: error: " << error.what() << '\n';
  }
}

void protect_inputs(const Arguments& arguments) {
  for (const char* input : {"FILE", "--scenario"}) {
    std::error_code either_is_missing;
    if (fs::equivalent(arguments.value("--save").value_or(""), arguments.value(input).value_or(""),
                       either_is_missing))
      throw UsageError("--save would replace " + printable(*arguments.value(input)) + "; name another file");
  }
}

int search_outcomes(const Arguments& arguments) {
  const std::optional<Trial> trial = load_trial(arguments);
  if (!trial) return kExitUsage;
  if (trial->file.scenario.steps)
    throw UsageError("a scenario with `steps` is one run, for troth simulate; verify takes one with [sites]");
  protect_inputs(arguments);
  const explore::SearchOptions options = read_options(arguments, *trial);
  explore::Verification found;
  try {
    found = explore::verify(trial->subject, trial->file.scenario, options);
  } catch (const explore::ScenarioError& error) {
    throw UsageError(printable(error.what()));
  }
  print_outcomes(found);
  std::cout << (found.gaps.empty() ? "Complete: " : "INCOMPLETE: ")
            << count_of(found.outcomes.size(), "outcome") << " in " << count_of(found.states, "state")
            << ".\n";
  for (const std::string& gap : found.gaps) std::cout << "There may be more: " << gap << ".\n";
  if (found.breach) {
    report_breach(*found.breach, arguments, *trial);
    return kExitFailure;
  }
  if (!found.gaps.empty()) return kExitUndecided;
  for (const Demand& demand : options.demands) {
    std::cout << "Holds: " << printable(describe(demand)) << '\n';
    warn_of_idle_sites(found, demand);
  }
  return kExitOk;
}

const Registration verify_command([] {
  const std::vector<Flag> flags = {
      {"--together", "A,B", "Demand that all of these sites stand, or none", Flag::Kind::Repeated},
      {"--at-most-one", "A,B", "Demand that at most one pledge of these sites stands", Flag::Kind::Repeated},
      {"--save", "FILE", "Where to write a breach's trace (default: PROGRAM-breach.toml)"},
      {"--max-states", "N", "Stop after this many states (default: 1000000)"},
      {"--max-depth", "N", "Stop at a run of over this many events (default: 500)"}};
  return Command{
      "verify",
      Command::Group::Checking,
      "List every way that a program can end, and check demands on them",
      "Explores every order of replies, timers and signals. Each call gives each of the scenario's\n"
      "values, halts or never answers, and each vote may be refused.\n\n"
      "  troth verify trip.orc --together Flight,Hotel --at-most-one Hilton,Ibis\n\n"
      "Exit status: 0 the search is complete and every demand holds; 1 a breach; 2 bad usage, a bad\n"
      "scenario, or the program does not compile; 3 the search is incomplete.",
      trial_flags() + flags,
      search_outcomes};
});

}  // namespace
}  // namespace troth::cli

// Scenarios: one with its timeline, or a folder of them as tests.

#include <boost/algorithm/string/join.hpp>
#include <iomanip>
#include <iostream>

#include "base/text.h"
#include "cli/config/config.h"
#include "cli/explore/suite.h"
#include "cli/explore/trial.h"
#include "cli/local/narration.h"

namespace troth::cli {
namespace {

explore::Ending simulate_aloud(const Trial& trial) {
  Narration narration(trial.program(), {}, false, "");
  const auto say = [](Millis time, const std::string& line) {
    if (!line.empty()) std::cout << std::setw(10) << format_duration(time) << "  " << printable(line) << '\n';
  };
  try {
    return explore::simulate(trial.subject, trial.file.scenario,
                             [&](Millis time, const engine::Event& event, const auto& actions) {
                               say(time, narration.describe(event));
                               for (const engine::Action& action : actions)
                                 say(time, narration.describe(action));
                             });
  } catch (const explore::ScenarioError& error) {
    throw UsageError(printable(error.what()));
  }
}

int simulate(const Arguments& arguments) {
  const std::optional<Trial> trial = load_trial(arguments);
  if (!trial) return kExitUsage;
  const explore::Ending ending = simulate_aloud(*trial);
  runtime::RunView view;
  view.run.id = "simulated for " + format_duration(ending.elapsed);
  view.run.status = ending.outcome.status;
  view.run.result = ending.result;
  view.run.error = ending.error;
  view.pledges = ending.pledges;
  std::cout << summarise(view);
  if (!ending.waits_for.empty())
    std::cout << "\nIt still waits for " << printable(boost::join(ending.waits_for, ", ")) << ".\n";
  if (!trial->file.expected) return ending.outcome.status == txn::Status::Committed ? kExitOk : kExitFailure;
  const std::vector<std::string> misses = trial->file.expected->misses(ending);
  std::cout << "\nThat is "
            << (misses.empty() ? "what the scenario expects.\n" : "NOT what the scenario expects:\n");
  for (const std::string& miss : misses) std::cout << "  " << printable(miss) << '\n';
  return misses.empty() ? kExitOk : kExitFailure;
}

int test(const Arguments& arguments) {
  using enum TestResult::Verdict;
  constexpr const char* kMarks[] = {"ok    ", "FAIL  ", "skip  ", "ERROR "};
  const std::vector<TestResult> results =
      run_suite(arguments.value("DIR").value_or("."), load_config(arguments).limits);
  for (const auto& [file, program, verdict, details] : results) {
    std::cout << kMarks[static_cast<size_t>(verdict)] << printable(file)
              << (verdict == Skipped ? " (it has no [expect])\n" : "\n");
    std::istringstream lines(details);
    for (std::string line; std::getline(lines, line);) std::cout << "        " << line << '\n';
  }
  const size_t failed = count_that_are(results, Failed) + count_that_are(results, Broken);
  std::cout << '\n'
            << count_that_are(results, Passed) << " passed, " << failed << " failed, "
            << count_that_are(results, Skipped) << " skipped\n";
  if (const auto path = arguments.value("--junit")) write_report(*path, to_junit(results));
  return failed == 0 ? kExitOk : kExitFailure;
}

const Registration simulate_command([] {
  return Command{
      "simulate",
      Command::Group::Checking,
      "Run a program against scripted sites, in virtual time",
      "Prints the timeline and the settlement. It calls no site and waits for no timer.\n\n"
      "  troth simulate trip.orc --scenario declined.toml\n\n"
      "Exit status: 0 if it ends as the scenario expects or, with no [expect], commits; 1 if not;\n"
      "2 bad usage, a bad scenario, or the program does not compile.",
      trial_flags(),
      simulate};
});

const Registration test_command([] {
  return Command{
      "test",
      Command::Group::Checking,
      "Simulate every scenario in a folder, and check what each expects",
      "A scenario is a .toml file that names its `program`; subfolders are searched too.\n\n"
      "Exit status: 0 if none fails; 1 if any fails or cannot be run; 2 bad usage, or no scenarios.",
      std::vector<Flag>{{"DIR", "", "A folder, or one scenario (default: here)"},
                        {"--junit", "FILE", "Also write the results as JUnit XML"}} +
          config_flags(),
      test};
});

}  // namespace
}  // namespace troth::cli

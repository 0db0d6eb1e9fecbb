#pragma once

#include "cli/command.h"
#include "cli/explore/scenario_file.h"

namespace troth::cli {

// The answer is neither yes nor no: a search or an unrolling stopped at its bound.
inline constexpr int kExitUndecided = 3;

// A program and the scenario to try it in.
struct Trial {
  explore::Subject subject;
  ScenarioFile file;

  const fsa::Program& program() const { return engine::program_of(*subject.executable); }
  // Throws UsageError if the program cannot call a site of that name: a slip must not pass unseen.
  void check_site(const Entry& name) const;
};

// Throws UsageError.
Trial make_trial(fsa::Program program, ScenarioFile file, const Limits& limits);

// FILE, --scenario, --input, and the configuration's flags.
std::vector<Flag> trial_flags();
// Absent, with the diagnostics printed, if the program does not compile. Throws UsageError or FileError.
std::optional<Trial> load_trial(const Arguments& arguments);

// Replaces the file. Throws FileError.
void write_report(const std::string& path, const std::string& text);

// "1 state", "2 states".
std::string count_of(uint64_t count, const std::string& noun);

}  // namespace troth::cli

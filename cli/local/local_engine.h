#pragma once

#include "cli/config/config.h"
#include "fsa/program.h"

namespace troth::cli {

// How long a command waits for clean-up once its runs have ended.
inline constexpr Millis kCleanUpWait = 5000;

// Both drive a runtime in this process until their runs have ended and cleaned up, print them, and
// return the exit status. They throw UsageError if the database cannot be used.

// `name` is the program's name in the database.
int run_program(const Config& config, const std::string& name, const fsa::Program& program,
                const std::string& input, bool as_json);
int resume_runs(const Config& config, bool as_json);

}  // namespace troth::cli

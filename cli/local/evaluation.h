#pragma once

#include "cli/config/config.h"
#include "fsa/program.h"

namespace troth::cli {

// Prints every publication until the program halts, storing nothing. With no result to keep them, the
// pledges of any sites that it calls are all taken back. Returns the exit status.
int evaluate(const Config& config, fsa::Program program, const std::string& input);

}  // namespace troth::cli

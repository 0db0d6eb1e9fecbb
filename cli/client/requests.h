#pragma once

// What several client commands have in common.

#include "cli/client/client.h"

namespace troth::cli {

Flag run_argument();               // RUN
Flag json_flag();                  // --json
Flag key_flag();                   // --key
Flag wait_flag();                  // --wait
std::vector<Flag> period_flags();  // --since, --until, --last

Target run_target(const Arguments& arguments);
Target within_period(const Target& target, const Arguments& arguments);
int64_t most_items(const Arguments& arguments);

// The JSON given for `name`, or the contents of the file if it is @FILE. Empty if there is none.
std::string json_argument(const Arguments& arguments, const std::string& name);

// Sends a request that is answered with a run, waiting as --wait says, and prints the run.
Json request_run(const Arguments& arguments, ClientRequest request);
// With --wait, only a committed run is a success.
int exit_status_for(const Arguments& arguments, const Json& run);

}  // namespace troth::cli

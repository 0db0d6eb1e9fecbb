#pragma once

#include "cli/command.h"

namespace troth::cli {

// `troth demo --serve`: the demo sites, and a server that holds the examples and a run of each kind,
// until SIGINT or SIGTERM. Reads --listen. Throws UsageError.
int serve_showroom(const Arguments& arguments, uint16_t sites_port);

}  // namespace troth::cli

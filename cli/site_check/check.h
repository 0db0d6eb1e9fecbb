#pragma once

#include <ostream>

#include "cli/site_check/probe.h"

namespace troth::cli::site_check {

// Tries every rule, takes back what each one did, and reports to `out`. A deadline that is more than
// `patience` away is not waited for. SIGINT or SIGTERM ends it early, after cleaning up. Returns
// whether it finished and no rule was broken. Throws UsageError if the first call gets no value.
bool check_site(const Subject& subject, Millis patience, std::ostream& out);

}  // namespace troth::cli::site_check

#pragma once

#include <memory>

#include "cli/config/config.h"
#include "http/server/log.h"

namespace troth::cli {

// Writes a line to standard error for each message, as text or JSON.
std::unique_ptr<http::Log> make_log(const ServerSettings& settings);

}  // namespace troth::cli

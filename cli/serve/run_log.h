#pragma once

#include "http/server/log.h"
#include "runtime/runtime.h"

namespace troth::cli {

// Warns of a stuck pledge and of a run that failed or ended mixed. At the debug level, it also tells
// each change of status and each error in a call.
void log_update(http::Log& log, const runtime::RunUpdate& update);

}  // namespace troth::cli

#pragma once

#include "http/api/route.h"

namespace troth::http {

// The console's page at /, and its scripts and styles under /console/.
Routes console_routes();

}  // namespace troth::http

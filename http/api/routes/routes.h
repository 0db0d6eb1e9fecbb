#pragma once

#include "http/api/route.h"

namespace troth::http {

// A page ends early once it is this long.
inline constexpr size_t kPageBytes = 4 << 20;

// Every route that api/openapi.json describes; a test holds the two together.
Routes api_routes();

Routes drawing_routes();
Routes history_routes();
Routes pledge_routes();
Routes program_routes();
Routes reply_routes();
Routes run_routes();
Routes schedule_routes();
Routes service_routes();
Routes signal_routes();

}  // namespace troth::http

#pragma once

// An ordinary HTTP API as a site.

#include "http/sites/protocols/protocol.h"

namespace troth::http::plain {

Step prepare(const Endpoint& endpoint, const SiteRequest& request, const Surroundings& around);
SiteOutcome read(const HttpReply& reply, const Endpoint& endpoint, const SiteRequest& request,
                 const Surroundings& around);

}  // namespace troth::http::plain

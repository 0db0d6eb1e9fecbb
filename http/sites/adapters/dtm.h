#pragma once

// A participant written for DTM's TCC mode as a site. A run is a global transaction, a call a branch.

#include "http/sites/protocols/protocol.h"

namespace troth::http::dtm {

Step prepare(const Endpoint& endpoint, const SiteRequest& request, const Surroundings& around);
SiteOutcome read(const HttpReply& reply, const Endpoint& endpoint, const SiteRequest& request,
                 const Surroundings& around);

}  // namespace troth::http::dtm

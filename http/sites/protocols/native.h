#pragma once

// Troth's own site protocol.

#include "http/sites/protocols/protocol.h"

namespace troth::http::native {

Step prepare(const Endpoint& endpoint, const SiteRequest& request, const Surroundings& around);
SiteOutcome read_call_reply(const HttpReply& reply, const Surroundings& around);
SiteOutcome read_message_reply(const HttpReply& reply, const Surroundings& around);
// The body of a call's 200: a Value, or Unreadable.
SiteOutcome read_value(std::string_view body, const Surroundings& around);

}  // namespace troth::http::native

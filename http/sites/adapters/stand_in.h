#pragma once

// What Troth does on behalf of a service that knows nothing of pledges, whatever its kind.

#include "http/sites/adapters/adapter.h"
#include "http/sites/protocols/protocol.h"

namespace troth::http::stand_in {

// JSON that Troth has stored, which must stay readable even if the limits have been lowered since.
Json parse_stored(std::string_view text);
// Knows the call's arguments, and whatever the terms' memo keeps of its reply.
Filler filler_for(const SiteRequest& request, const txn::Terms& terms, const Surroundings& around);

// A request that has been filled in, but for the headers that every request has.
struct Filled {
  std::string target;
  Headers headers;
  std::string_view content_type;
  std::string body;
};
// Throws TemplateError.
Filled fill(const RequestTemplate& from, const Filler& filler, const Endpoint& endpoint,
            const std::string& more_query = {});
// `step` is empty for the call, and else tells this request's id from the call's.
Step send(const RequestTemplate& from, const Filled& filled, std::string_view step, const Endpoint& endpoint,
          const SiteRequest& request, const Surroundings& around);

// The reply as a value: JSON, text, or null if it is empty. Throws JsonError or LimitExceeded.
Json value_of(const HttpReply& reply, const Limits& limits);
// A Value, with the pledge that the adapter makes of it.
SiteOutcome publish(Json value, const Adapter& adapter, const SiteRequest& request,
                    const Surroundings& around);
// The service's vote on a commit.
SiteOutcome vote(const Adapter& adapter, const txn::Terms& terms, const Surroundings& around);

}  // namespace troth::http::stand_in

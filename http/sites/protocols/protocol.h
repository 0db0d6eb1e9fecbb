#pragma once

// What the ways of talking to a site have in common.

#include <variant>

#include "http/sites/client/reply_reader.h"
#include "http/sites/directory.h"
#include "http/sites/secrets.h"
#include "http/sites/site_transport.h"

namespace troth::http {

using runtime::SiteOutcome;
using runtime::SiteRequest;

struct Surroundings {
  const runtime::Clock& clock;
  Limits limits;
  Secrets secrets;
  SiteTransport::ReplyTo reply_to;
};

// An HTTP request's whole text, or the outcome if there is no need to ask the site.
using Step = std::variant<std::string, SiteOutcome>;

inline SiteOutcome outcome_of(SiteOutcome::Kind kind, std::string reason = {}) {
  return {.kind = kind, .reason = std::move(reason)};
}

// The statuses that ask for another attempt, unless an adapter lists its own.
constexpr bool is_retry_status(int status) {
  return status == 408 || status == 425 || status == 429 || (status >= 500 && status < 600);
}
constexpr bool is_success(int status) { return status >= 200 && status < 300; }

// "HTTP 404: " and the start of the body, or why there is no whole reply.
std::string describe(const HttpReply& reply, const Secrets& secrets);
// A Retry, with the wait that the reply asks for.
SiteOutcome retry_after(const HttpReply& reply, const Surroundings& around);
// A Rejected for a call whose body is over the limit.
std::optional<SiteOutcome> refuse_if_too_large(std::string_view body, const Limits& limits);

}  // namespace troth::http

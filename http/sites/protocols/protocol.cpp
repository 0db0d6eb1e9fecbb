#include "http/sites/protocols/protocol.h"

#include <algorithm>
#include <ctime>

#include "base/text.h"

namespace troth::http {
namespace {

// A longer wait is surely a mistake, and nothing could cut it short.
constexpr int64_t kLongestWaitSeconds = 86'400;

int64_t seconds_asked(const std::string& header, Millis now) {
  if (header.empty()) return 0;
  if (header.find_first_not_of("0123456789") == std::string::npos) {
    return parse_integer(header).value_or(kLongestWaitSeconds);
  }
  // RFC 9110's date, and the two obsolete forms that it asks recipients to read.
  for (const char* form : {"%a, %d %b %Y %T GMT", "%A, %d-%b-%y %T GMT", "%a %b %e %T %Y"}) {
    std::tm date{};
    if (strptime(header.c_str(), form, &date) != nullptr) return timegm(&date) - now / 1000;
  }
  return 0;
}

}  // namespace

std::string describe(const HttpReply& reply, const Secrets& secrets) {
  if (reply.status == 0) return reply.failure;
  const std::string detail = reply.failure.empty() ? secrets.quote(reply.body) : reply.failure;
  const bool redirects = reply.status >= 300 && reply.status < 400;
  return "HTTP " + std::to_string(reply.status) + (redirects ? " (redirects are not followed)" : "") +
         (detail.empty() ? "" : ": " + detail);
}

SiteOutcome retry_after(const HttpReply& reply, const Surroundings& around) {
  const int64_t seconds = seconds_asked(reply.retry_after, around.clock.now());
  return {.kind = SiteOutcome::Kind::Retry,
          .reason = describe(reply, around.secrets),
          .retry_after = std::clamp<int64_t>(seconds, 0, kLongestWaitSeconds) * 1000,
          .may_have_arrived = reply.kind != HttpReply::Kind::Unsent};
}

std::optional<SiteOutcome> refuse_if_too_large(std::string_view body, const Limits& limits) {
  if (body.size() <= limits.message_bytes) return std::nullopt;
  return outcome_of(SiteOutcome::Kind::Rejected, LimitExceeded(limits, &Limits::message_bytes).what());
}

}  // namespace troth::http

#include "http/sites/protocols/request_text.h"

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>

#include "base/digest.h"

namespace troth::http {
namespace {

// A traceparent is "00-<32 hex digits of trace>-<16 of span>-<2 of flags>".
constexpr size_t kTraceAt = 3;
constexpr size_t kSpanAt = 36;
constexpr size_t kFlagsAt = 53;
constexpr size_t kTraceparentLength = 55;
// Room for the request line's fixed parts and the headers that vary.
constexpr size_t kUsualHeadBytes = 384;

bool is_traceparent(std::string_view text) {
  const auto is_hex = [&](size_t at, size_t size) {
    return text[at - 1] == '-' && text.substr(at, size).find_first_not_of("0123456789abcdef") == text.npos;
  };
  return text.size() >= kTraceparentLength && is_hex(kTraceAt, 32) && is_hex(kSpanAt, 16) &&
         is_hex(kFlagsAt, 2) && text.find_first_not_of('0', kTraceAt) < kSpanAt - 1;
}

// Derived from the ids, so that a call and its settlement share a span across restarts.
void append_traceparent(std::string& out, const SiteRequest& request) {
  std::string digest = sha256({request.run});
  for (size_t i = 0; i < sizeof request.call.number; ++i) {
    digest[23 - i] = static_cast<char>(digest[23 - i] ^ (request.call.number >> (8 * i)));
  }
  const std::string derived = to_hex(std::string_view(digest).substr(0, 24));
  const bool given = is_traceparent(request.traceparent);
  out.append("traceparent: 00-").append(given ? request.traceparent : derived, given ? kTraceAt : 0, 32);
  out.append("-").append(derived, 32, 16).append("-");
  (given ? out.append(request.traceparent, kFlagsAt, 2) : out.append("01")).append("\r\n");
}

void append_header(std::string& out, std::string_view name, std::string_view value) {
  out.append(name).append(": ").append(value).append("\r\n");
}

// As Standard Webhooks has it.
void append_signature(std::string& out, const Draft& draft, const std::string& key, Millis now) {
  const std::string timestamp = std::to_string(now / 1000);
  const std::string content = (std::string(draft.id) + "." + timestamp + ".").append(draft.body);
  append_header(out, "webhook-id", draft.id);
  append_header(out, "webhook-timestamp", timestamp);
  append_header(out, "webhook-signature", "v1," + to_base64(hmac_sha256(key, content)));
}

}  // namespace

std::string request_text(const Draft& draft, const Endpoint& endpoint, const SiteRequest& request,
                         const runtime::Clock& clock) {
  const auto replaced = [&](std::string_view name) {
    return std::ranges::any_of(draft.headers,
                               [&](const auto& own) { return boost::iequals(own.first, name); });
  };
  std::string out;
  out.reserve(kUsualHeadBytes + draft.target.size() + endpoint.header_lines.size() + draft.body.size());
  out.append(draft.method).append(" ").append(draft.target).append(" HTTP/1.1\r\n");
  if (draft.headers.empty()) {
    out.append(endpoint.header_lines);
  } else {
    for (const auto& [name, value] : endpoint.headers) {
      if (!replaced(name)) append_header(out, name, value);
    }
    for (const auto& [name, value] : draft.headers) append_header(out, name, value);
  }
  if (draft.has_idempotency_key && !replaced("Idempotency-Key")) {
    out.append("Idempotency-Key: \"").append(draft.id).append("\"\r\n");
  }
  append_traceparent(out, request);
  if (const std::string& key = endpoint.settings.signing_key; !key.empty()) {
    append_signature(out, draft, key, clock.now());
  }
  if (!draft.content_type.empty() && !replaced("Content-Type")) {
    append_header(out, "Content-Type", draft.content_type);
  }
  if (draft.method != "GET") append_header(out, "Content-Length", std::to_string(draft.body.size()));
  out.append("\r\n").append(draft.body);
  return out;
}

}  // namespace troth::http

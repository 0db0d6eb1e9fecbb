#pragma once

#include "http/sites/protocols/protocol.h"

namespace troth::http {

inline constexpr std::string_view kJsonType = "application/json";

struct Draft {
  std::string_view method = "POST";
  std::string_view target;
  // The same for each repeat of this request, and for no other: its webhook-id.
  std::string_view id;
  bool has_idempotency_key = true;  // which is `id`
  Headers headers;                  // these replace any others of the same name
  std::string_view content_type;    // empty if there is no body
  std::string_view body;
};

// The request as it is sent, with the site's headers, the trace context and any signature.
std::string request_text(const Draft& draft, const Endpoint& endpoint, const SiteRequest& request,
                         const runtime::Clock& clock);

}  // namespace troth::http

#include "http/api/reply_address.h"

#include "base/digest.h"

namespace troth::http {

std::string reply_url(std::string_view base_url, std::string_view key, const std::string& call_id) {
  std::string url;
  url.reserve(base_url.size() + call_id.size() + 48);
  url.append(base_url)
      .append("/v1/replies/")
      .append(call_id)
      .append("/")
      .append(reply_signature(key, call_id));
  return url;
}

std::string reply_signature(std::string_view key, std::string_view call_id) {
  constexpr size_t kBytes = 16;
  return to_hex(std::string_view(hmac_sha256(key, call_id)).substr(0, kBytes));
}

}  // namespace troth::http

#pragma once

#include <string>
#include <string_view>

namespace troth::http {

// `key` is the store's reply_key(). Whoever has the URL may answer that one call, and no other.
std::string reply_url(std::string_view base_url, std::string_view key, const std::string& call_id);
std::string reply_signature(std::string_view key, std::string_view call_id);

}  // namespace troth::http

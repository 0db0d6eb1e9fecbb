#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace troth {

// The 32 bytes of SHA-256 over the parts, one after another.
std::string sha256(std::initializer_list<std::string_view> parts);
std::string hmac_sha256(std::string_view key, std::string_view message);
// Takes the same time wherever two strings of one length differ.
bool secrets_equal(std::string_view a, std::string_view b);

std::string to_hex(std::string_view bytes);
std::string to_base64(std::string_view bytes);
std::optional<std::string> from_base64(std::string_view text);

}  // namespace troth

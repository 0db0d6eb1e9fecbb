#include "kits/cpp/signature.h"

#include <sstream>
#include <stdexcept>

#include "base/digest.h"
#include "base/text.h"

namespace troth::kit {

SigningKey::SigningKey(std::string_view secret) {
  constexpr std::string_view kPrefix = "whsec_";
  if (secret.starts_with(kPrefix)) key_ = from_base64(secret.substr(kPrefix.size())).value_or("");
  if (key_.empty()) throw std::invalid_argument("a signing secret is whsec_ followed by a key in base 64");
}

std::string SigningKey::signature_of(const std::string& id, const std::string& timestamp,
                                     std::string_view body) const {
  return "v1," + to_base64(hmac_sha256(key_, (id + '.' + timestamp + '.').append(body)));
}

Signature SigningKey::sign(const std::string& id, Millis now, std::string_view body) const {
  const std::string timestamp = std::to_string(now / 1000);
  return {id, timestamp, signature_of(id, timestamp, body)};
}

bool SigningKey::accepts(const Signature& given, Millis now, std::string_view body) const {
  const auto seconds = parse_integer(given.timestamp);
  if (!seconds || *seconds < (now - kTolerance) / 1000 || *seconds > (now + kTolerance) / 1000) return false;
  const std::string expected = signature_of(given.id, given.timestamp, body);
  // A sender that is changing its key lists several signatures.
  std::istringstream listed(given.signature);
  for (std::string one; listed >> one;) {
    if (secrets_equal(one, expected)) return true;
  }
  return false;
}

}  // namespace troth::kit

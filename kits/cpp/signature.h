#pragma once

#include <string>
#include <string_view>

#include "base/time.h"

namespace troth::kit {

// The headers webhook-id, webhook-timestamp and webhook-signature of Standard Webhooks.
struct Signature {
  std::string id;
  std::string timestamp;
  std::string signature;
};

class SigningKey {
 public:
  // How far a request's timestamp may lie from the site's clock.
  static constexpr Millis kTolerance = 300'000;

  // Takes "whsec_" and base 64. Throws std::invalid_argument, whose message leaves out the secret.
  explicit SigningKey(std::string_view secret);

  Signature sign(const std::string& id, Millis now, std::string_view body) const;
  bool accepts(const Signature& given, Millis now, std::string_view body) const;

 private:
  std::string signature_of(const std::string& id, const std::string& timestamp, std::string_view body) const;

  std::string key_;
};

}  // namespace troth::kit

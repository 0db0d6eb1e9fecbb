#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "kits/cpp/signature.h"

namespace troth::cli::site_check {

// The site gave no answer in time, or only answers that ask for a retry.
class NoAnswer : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Reply {
  int status = 0;
  std::string body;
};

enum class Signing : uint8_t { Right, None, OtherBody, Stale };

struct ClientSettings {
  std::string url;
  std::vector<std::pair<std::string, std::string>> headers;
  std::optional<kit::SigningKey> key;
  std::string ca_file;
  Millis timeout = 10'000;  // for one message, with its retries
};

// Posts to one site, and retries where Troth would. Thread safe: each request has its own connection.
class Client {
 public:
  // Throws UsageError.
  explicit Client(ClientSettings settings);

  bool signs() const { return settings_.key.has_value(); }
  // Both throw NoAnswer.
  Reply call(const std::string& id, const std::string& body, Signing signing) const;
  Reply settle(const std::string& message_id, const std::string& body, Signing signing) const;

 private:
  using Headers = std::vector<std::pair<std::string, std::string>>;

  Headers headers_for(const std::string& message_id, const std::string& body, Signing signing) const;
  Reply post(const std::string& target, const Headers& headers, const std::string& body) const;

  ClientSettings settings_;
  std::string origin_;
  std::string call_target_;
  std::string settle_target_;
};

}  // namespace troth::cli::site_check

#pragma once

#include <unordered_map>

#include "http/sites/client/origin.h"
#include "http/sites/settings.h"

namespace troth::http {

using Headers = std::vector<std::pair<std::string, std::string>>;

// A site at one URL, with all that its requests have in common worked out.
struct Endpoint {
  const SiteSettings& settings;
  Origin origin;
  std::string call_target;
  std::string settle_target;
  Headers headers;
  std::string header_lines;  // the same, as they are sent
};

// Where a call goes, or why it goes nowhere.
struct Destination {
  enum class Fault : uint8_t {
    None,
    Unbound,     // the operator may yet put it right
    NotAllowed,  // by allow_urls
    NotAUrl,     // nothing can ever have been sent there
  };

  std::shared_ptr<const Endpoint> endpoint;
  Fault fault = Fault::None;
  std::string reason;
};

// Finds a call's site: by a flag, by what the run was started with, by troth.toml, or by the URL in
// the program, in that order. The settings must outlive it and its endpoints.
class Directory {
 public:
  explicit Directory(const TransportSettings& settings) : settings_(settings) {}

  const SiteSettings& settings_of(const txn::Call& call) const;
  // The reference is valid until the next call.
  const Destination& find(const txn::Call& call, const std::string& bound_url);

 private:
  const SiteSettings* configured(const txn::Call& call) const;
  Destination resolve(const txn::Call& call, const std::string& bound_url) const;
  Destination resolve_given_url(const txn::Call& call) const;
  bool allows(const Url& url) const;

  const TransportSettings& settings_;
  std::unordered_map<std::string, Destination> known_;
  std::string key_;  // kept for its capacity
};

}  // namespace troth::http

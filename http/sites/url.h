#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace troth::http {

// Its message says what is wrong, and does not quote the URL, which may hold a secret.
class UrlError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// An http or https URL in normal form, so that what is compared is what is sent.
struct Url {
  bool tls = false;
  std::string host;  // in lower case; an IPv6 address has no brackets
  bool host_is_address = false;
  uint16_t port = 0;
  std::string path;   // escaped, with a first slash and no dot segments
  std::string query;  // escaped, without the question mark

  bool operator==(const Url&) const = default;

  // As the Host header has it.
  std::string authority() const;
  // The target of a request for `below`, which is empty or an escaped path, with more of a query.
  std::string target(std::string_view below = {}, std::string_view more_query = {}) const;
  // Whether this is `prefix` or lies below it, however a server may decode the rest.
  bool is_under(const Url& prefix) const;
};

// Throws UrlError.
Url parse_url(std::string_view text);

// Escapes every byte that is not unreserved.
std::string percent_encoded(std::string_view text);

}  // namespace troth::http

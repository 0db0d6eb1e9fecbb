#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "runtime/transport.h"

namespace troth::http {

struct Adapter;

// A value from the environment, which must not reach the database, a log or a message.
struct Secret {
  std::string variable;
  std::string value;
};

struct SiteSettings {
  std::string url;             // empty if only a flag or the program gives one
  bool bound_by_flag = false;  // so `url` beats what a run was started with
  runtime::SitePolicy policy;
  Millis request_timeout = 30'000;  // for one attempt, connecting included
  Millis connect_timeout = 5'000;   // for each of the host's addresses
  Millis idle_timeout = 30'000;     // after which an unused connection is closed
  std::string ca_file;              // trusted in place of the system's authorities
  std::vector<std::pair<std::string, std::string>> headers;
  std::string signing_key;                 // the raw bytes; empty for unsigned requests
  std::shared_ptr<const Adapter> adapter;  // null if the site speaks the site protocol
  // Why nothing can be sent to it, such as an unset variable. Only its users need to care.
  std::string fault;
};

struct TransportSettings {
  SiteSettings defaults;  // for sites that are only a URL in a program; never has credentials
  std::map<std::string, SiteSettings, std::less<>> sites;
  // If present, the URLs that programs give may be only those of `sites` or lie under these.
  std::optional<std::vector<std::string>> allow_urls;
  std::vector<Secret> secrets;
};

// Why the declaration `site name = "literal_url"` (or `site name`, if that is empty) could not be
// called: it is unbound, not allowed, or lacks a secret. A whole sentence, which names the site.
std::optional<std::string> site_problem(const TransportSettings& settings, const std::string& name,
                                        const std::string& literal_url);

}  // namespace troth::http

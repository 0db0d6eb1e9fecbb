#pragma once

#include "base/limits.h"
#include "cli/command.h"
#include "http/sites/settings.h"

namespace troth::cli {

struct TokenSettings {
  enum class Role : uint8_t { Read, Run, Admin };  // each may do all that those before it may

  std::string name;
  Role role = Role::Read;
  std::string secret;
};

// [server] in troth.toml.
struct ServerSettings {
  enum class LogFormat : uint8_t { Text, Json };

  std::string host = "127.0.0.1";  // of `listen`; an IPv6 address has no brackets
  uint16_t port = 8470;            // 0 for any free one
  std::string public_url;          // the base of reply_to URLs, with no last slash; may be empty
  std::vector<std::string> allow_urls;
  std::vector<std::string> allowed_hosts;  // in lower case
  std::string tls_certificate;             // both paths or neither
  std::string tls_key;
  std::vector<TokenSettings> tokens;  // empty unless load_server_config() made this
  LogFormat log_format = LogFormat::Text;
  std::string log_level = "info";   // debug, info, warn, error or off
  std::optional<Millis> retention;  // how long finished runs are kept; absent for ever
};

// troth.toml with the flags laid over it.
struct Config {
  std::string file;  // empty if there is none
  std::string db = "troth.db";
  Limits limits;
  http::TransportSettings transport;
  std::map<std::string, std::string> site_flags;  // each --site NAME=URL, as given
  ServerSettings server;
};

// Flags that commands share; join them with +.
std::vector<Flag> config_flags();  // --config, --limit
std::vector<Flag> db_flags();      // --db
std::vector<Flag> site_flags();    // --site, --retry-for, --prepare-timeout, --request-timeout
std::vector<Flag> server_flags();  // --listen, --public-url, --allow-url, --log-format, --log-level

// Needs no secret to be set: http::site_problem() reports a site that lacks one. Throws UsageError.
Config load_config(const Arguments& arguments);
// For `troth serve`: also reads the tokens, needs every secret to be set, and confines the URLs that
// programs give to the configured sites and allow_urls. Throws UsageError.
Config load_server_config(const Arguments& arguments);

}  // namespace troth::cli
